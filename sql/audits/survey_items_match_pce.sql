/*
table = "core.household_share"
severity = "warn"
rule = """Households report between a twentieth of, and three times, what PCE counts in the categories that
core.category_survey_item gives to an item."""
remedy = "Check those rows of the map against the survey's table."
*/
with survey as (
    select
        item,
        mean * households * if(item like '%monthly%', 12, 1) / 1e6 as survey_musd,
        household_group.survey_year
    from raw.household_survey
    inner join core.household_group using (source_file)
    where household_group.grouping = 'all' and household_survey.group_rank = 0
),

accounts as (
    select item, year, sum(purchasers_musd) as pce_musd
    from core.category_weight
    inner join core.category_survey_item using (category_line)
    where scope = 'headline' and not is_proxy
    group by all
)

select item, survey_year, survey_musd, year, pce_musd
from survey
inner join accounts using (item)
qualify row_number() over (partition by item order by abs(year - survey_year)) = 1
    and survey_musd not between 0.05 * pce_musd and 3 * pce_musd
order by item
