/*
grain = """One row per scenario and detail PCE category with an effect. A scenario's rows sum to its
effect."""
key = ["scenario", "category_line"]
columns = [
    "scenario",
    "category_line",
    "category_name",
    "summary_name",
    "headline_constant_dollar_pp",
    "headline_constant_percent_pp",
    "core_constant_dollar_pp",
    "core_constant_percent_pp",
]
*/
from marts.scenario_by_category
pivot (
    coalesce(sum(total_pp), 0) as pp
    for scope in ('headline', 'core') markup in ('constant_dollar', 'constant_percent')
    group by scenario, category_line, category_name, summary_name
)
