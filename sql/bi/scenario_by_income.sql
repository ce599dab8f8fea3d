/*
grain = """One row per scenario and income group: what the same purchases cost the whole group more.
Divide a sum of costs by the sum of households or of incomes. The groups are deciles, or else
quintiles."""
key = ["scenario", "group_rank"]
columns = [
    "scenario",
    "group_rank integer: 1 is the group with the lowest incomes.",
    "group_name text: BLS's heading.",
    "households bigint (households): The number of BLS's consumer units in the group.",
    """group_income_usd double null: The whole group's yearly income before taxes. The lowest groups
    report far less income than spending. Null if no scenario of its year has a cost.""",
    "group_cost_constant_dollar_usd double: The whole group's yearly cost, with constant-dollar markups.",
    "group_cost_constant_percent_usd double: The whole group's yearly cost, with constant-percent markups.",
]
*/
with finest as (
    select min(grouping) as grouping
    from marts.scenario_by_household
    where grouping in ('income_decile', 'income_quintile')
)

select
    scenario,
    group_rank,
    group_name,
    households,
    -- Any scenario that has a cost gives the year's income.
    max(max(households * cost_usd / nullif(income_pct / 100, 0)))
        over (partition by io_year, group_rank) as group_income_usd,
    sum(households * cost_usd) filter (markup = 'constant_dollar') as group_cost_constant_dollar_usd,
    sum(households * cost_usd) filter (markup = 'constant_percent') as group_cost_constant_percent_usd
from marts.scenario_by_household
inner join finest using (grouping)
group by scenario, io_year, group_rank, group_name, households
