/*
grain = """One row per grouping of households, group and detail PCE category: the group's share of the
nation's spending on it. Times core.category_weight.purchasers_musd, that is its spending in any year."""
key = ["grouping", "group_rank", "category_line"]
columns = [
    "grouping text: As in core.household_group.",
    "group_rank integer: As in core.household_group.",
    "category_line",
    "item text: The survey's item that the share follows.",
    "share double (fraction): Of all households' spending on the category.",
]

[[audits]]
name = "shares_sum_to_one"
rule = "In each grouping, the shares of every category sum to 1."
query = """
select grouping, category_line, sum(share) as summed
from core.household_group
cross join core.category
left join core.household_share using (grouping, group_rank, category_line)
group by all
having abs(coalesce(summed, 0) - 1) > 1e-9
"""

[[audits]]
name = "survey_has_every_item"
severity = "warn"
rule = "A category follows total spending where the survey's table lacks its item."
remedy = "Use a table of another year, in which BLS names its items as it did in 2024."
query = """
select distinct grouping, mapped.item
from core.household_share as used
inner join core.category_survey_item as mapped using (category_line)
where used.item != mapped.item
order by all
"""
*/
with surveyed as (
    select grouping, group_rank, item, mean, households, reported_spending_usd, source_file
    from raw.household_survey
    inner join core.household_group using (grouping, group_rank, source_file)
),

nation as (
    select source_file, item, mean as national_mean from raw.household_survey where group_rank = 0
),

-- Groups whose mean is suppressed share what the others leave, by their total spending.
spent as (
    select
        grouping,
        group_rank,
        item,
        national_mean * sum(households) over same_item
            - coalesce(sum(mean * households) over same_item, 0) as remainder_usd,
        if(mean is null, households * reported_spending_usd, 0) as claim,
        greatest(coalesce(mean * households, remainder_usd * claim / sum(claim) over same_item), 0)
            as spent_usd
    from surveyed
    inner join nation using (source_file, item)
    window same_item as (partition by grouping, item)
),

shares as (
    select grouping, group_rank, item, spent_usd / sum(spent_usd) over same_item as share
    from spent
    window same_item as (partition by grouping, item)
    qualify sum(spent_usd) over same_item > 0
)

select
    total.grouping,
    total.group_rank,
    category_line,
    coalesce(own.item, total.item) as item,
    coalesce(own.share, total.share) as share
from shares as total
cross join core.category_survey_item as mapped
left join shares as own
    on (own.grouping, own.group_rank, own.item) = (total.grouping, total.group_rank, mapped.item)
where total.item = 'average annual expenditures'
union all
select 'all', 1, category_line, item, 1 from core.category_survey_item
