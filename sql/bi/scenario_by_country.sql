/*
grain = "One row per scenario and partner with an effect. A scenario's rows sum to its effect."
key = ["scenario", "country_code"]
columns = [
    "scenario",
    "country_code text: Census Schedule C code, or none for border price shocks.",
    "country_name",
    "headline_constant_dollar_pp",
    "headline_constant_percent_pp",
    "core_constant_dollar_pp",
    "core_constant_percent_pp",
]
*/
from marts.scenario_by_country
pivot (
    coalesce(sum(total_pp), 0) as pp
    for scope in ('headline', 'core') markup in ('constant_dollar', 'constant_percent')
    group by scenario, country_code, country_name
)
