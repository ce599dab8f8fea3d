/*
grain = "One row per scenario: its effect on consumer prices, and the data behind it."
key = ["scenario"]
columns = [
    "scenario",
    "description text: In the scenario's own words.",
    "date date null: The day whose rates were used; null if nothing is dated.",
    "reviewed date null: The day up to which the scenario's policy was checked.",
    "io_year",
    "trade_year null: Year of the trade data; null if there are only price shocks.",
    "is_partial boolean: Whether the trade file covers only part of imports.",
    "synthetic boolean: Whether the data are the demo's, which say nothing about the real economy.",
    "warnings text: What no reader of these results should miss, one item a line.",
    "imports_hit_usd double: Imports whose rate changes.",
    "duty_usd double: Duty a year on the imports of the trade year. It is not a budget score.",
    "average_rate double (fraction): The change in tariff rates, averaged over all imports.",
    "headline_constant_dollar_pp",
    "headline_constant_percent_pp",
    "core_constant_dollar_pp",
    "core_constant_percent_pp",
    """household_cost_constant_dollar_usd double null: The average household's yearly cost, with
    constant-dollar markups. Null without the survey of households.""",
    """household_cost_constant_percent_usd double null: The average household's yearly cost, with
    constant-percent markups. Null without the survey of households.""",
]
optional_inputs = ["marts.scenario_by_household"]
*/
with effects as (
    from marts.scenario_summary
    pivot (
        sum(total_pp) as pp
        for scope in ('headline', 'core') markup in ('constant_dollar', 'constant_percent')
        group by scenario
    )
),

costs as (
    select
        scenario,
        sum(cost_usd) filter (markup = 'constant_dollar') as household_cost_constant_dollar_usd,
        sum(cost_usd) filter (markup = 'constant_percent') as household_cost_constant_percent_usd
    from marts.scenario_by_household
    where grouping = 'all'
    group by scenario
)

select *, getvariable('synthetic') as synthetic
from effects
inner join core.scenario using (scenario)
inner join marts.scenario_coverage using (scenario)
left join costs using (scenario)
