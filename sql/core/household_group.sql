/*
grain = """One row per grouping of households and group in it, from the grouping's latest survey. Each
grouping holds every household once; the grouping `all` has a single group."""
key = ["grouping", "group_rank"]
columns = [
    "grouping text: all, income_decile, income_quintile, age, or another table's subject.",
    "group_rank integer: The group's place in BLS's table, from 1.",
    "group_name text: BLS's heading.",
    "survey_year integer: Year of the survey.",
    "households bigint: The number of BLS's consumer units.",
    "income_usd double: Income before taxes per household, as reported to the survey.",
    "reported_spending_usd double: Spending per household, as reported to the survey.",
    "source_file",
]
*/
with files as (
    select distinct on (grouping) grouping, survey_year, source_file
    from raw.household_survey
    order by grouping, survey_year desc, source_file
),

groups as (
    select
        grouping,
        group_rank,
        group_name,
        survey_year,
        round(1000 * max(mean) filter (item = 'number of consumer units')) as households,
        max(mean) filter (item = 'income before taxes') as income_usd,
        max(mean) filter (item = 'average annual expenditures') as reported_spending_usd,
        source_file
    from raw.household_survey
    semi join files using (source_file)
    group by all
)

select * from groups where group_rank > 0
union all
(
    select * replace ('all' as grouping, 1 as group_rank, 'All households' as group_name)
    from groups
    where group_rank = 0
    order by survey_year desc, source_file
    limit 1
)
