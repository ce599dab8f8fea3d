/*
grain = """One row per source and period for which it has duties, saying whether the tracker uses it.
A period is a month, or the whole base year."""
key = ["month", "source_file"]
columns = [
    "month null: The first day of the month; null for the totals of the base year.",
    "source_file: The file, or for trade by partner the files, joined by ' + '.",
    "classification text: naics or hts.",
    "has_partners boolean: Whether it lies in staging.trade or staging.trade_month.",
    "value_usd",
    "is_whole boolean: Whether it comes near BEA's imports of goods for as long a time.",
    """is_used boolean: True for one whole source of each period: by NAICS if there is one, then
        the one that reaches the latest month.""",
]
optional_inputs = ["raw.trade_total", "staging.trade_month", "staging.trade_period", "core.trade_source"]

[[audits]]
name = "months_are_whole"
severity = "warn"
rule = """A month of duties covers nearly all imports. One that falls well short of BEA's imports lacks
some partners or products, and the tracker leaves it out; partial_trade_below sets the limit."""
query = """
select month, max(value_usd) as value_usd, arg_max(source_file, value_usd) as source_file
from staging.duty_period
group by month having not bool_or(is_used) order by month
"""
*/
with totals as (
    select month, source_file, classification, false as has_partners,
        bool_and(is_world) as is_world, sum(value_usd) as value_usd
    from raw.trade_total
    group by month, source_file, classification
    having sum(duty_usd) > 0
),

files_of_months as (
    select make_date(trade_year, month_number, 1) as month,
        string_agg(source_file, ' + ' order by source_file) as source_file
    from staging.trade_period
    where in_months
    group by all
),

months_by_partner as (
    select month, sum(value_usd) as value_usd
    from staging.trade_month
    group by month
    having count(duty_usd) = count(*) and sum(duty_usd) > 0
),

offers as (
    select * from totals
    union all
    select month, source_file, 'hts', true, false, value_usd
    from months_by_partner
    inner join files_of_months using (month)
    union all
    select null, source_files, 'hts', true, false, value_usd
    from core.trade_source
    where trade_year = getvariable('tracker.base_year') and n_months = 12 and duty_usd > 0
),

bea as (
    select year, 1e6 * sum(imports_musd) as goods_usd
    from staging.bea_imports
    inner join core.commodity using (commodity_code)
    where is_goods
    group by year
),

-- The world's total can lack no partner, so it gets more room for a month of weak trade.
judged as (
    select
        offers.*,
        max(month) over (partition by source_file) as last_month,
        value_usd * if(month is null, 1, 12)
            >= getvariable('partial_trade_below') * if(is_world, 0.8, 1) * goods_usd as is_whole
    from offers
    cross join bea
    qualify row_number() over (
        partition by month, source_file
        order by abs(bea.year - coalesce(year(month), getvariable('tracker.base_year'))), bea.year
    ) = 1
)

select
    month, source_file, classification, has_partners, value_usd, is_whole,
    is_whole and row_number() over (
        partition by month
        order by is_whole desc, classification = 'naics' desc, last_month desc, source_file desc
    ) = 1 as is_used
from judged
