-- Each group of households, with its spending per household on every category in {year}.
with pce as (
    select year, sum(purchasers_musd) as pce_musd
    from core.category_weight
    where scope = 'headline'
    group by all
),

-- Incomes move with PCE, from the year of the accounts that is nearest to the survey.
nearest as (
    select distinct on (survey_year) survey_year, year as income_year, pce_musd
    from core.household_group
    cross join pce
    order by survey_year, abs(year - survey_year)
),

spending as (
    select category_line, purchasers_musd
    from core.category_weight
    where year = {year} and scope = 'headline'
),

groups as (
    select
        grouping,
        group_rank,
        group_name,
        survey_year,
        income_year,
        households,
        income_usd * (select sum(purchasers_musd) from spending) / pce_musd as income_usd,
        reported_spending_usd / income_usd as spending_to_income,
        list(1e6 * coalesce(purchasers_musd, 0) * share / households order by category_line)
            as spending_usd
    from core.household_group
    inner join nearest using (survey_year)
    inner join core.household_share using (grouping, group_rank)
    left join spending using (category_line)
    group by all
)

select *
from groups
order by
    list_position(['all', 'income_decile', 'income_quintile'], grouping) nulls last,
    grouping,
    group_rank
