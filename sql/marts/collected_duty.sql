/*
grain = """One row per month with duty data and imported commodity: what Customs calculated as due on
imports for consumption. Goods returned and special provisions are left out."""
key = ["month", "commodity_code"]
columns = [
    "month",
    "commodity_code",
    "commodity_name",
    "value_usd",
    "duty_usd double: Calculated duty.",
    """collected_rate double null (fraction): Duty over value, in the commodities that are pooled
        with this one. Null in a thin month.""",
    "is_thin boolean: Whether the month's imports are below tracker.least_trade_usd.",
    "base_year integer: The year of comparison, tracker.base_year.",
    "base_value_usd double null: Imports in the base year; null if its duties are not loaded.",
    "base_duty_usd double null: Calculated duty in the base year.",
    "base_rate double null (fraction): The base year's collected rate, unless that year was thin.",
    "source_file: The file or files that gave the month.",
]
*/
with periods as (
    select month
    from staging.duty_flow
    where not is_outside
    group by month
    having count(duty_usd) = count(*)
        and sum(value_usd) filter (commodity_code is not null) >= 0.95 * sum(value_usd)
),

base_months as (
    select month from periods where year(month) = getvariable('tracker.base_year')
),

-- The base year is the sum of its twelve months, or failing those the year's own totals.
base as (
    select commodity_code, sum(value_usd) as value_usd, sum(duty_usd) as duty_usd
    from staging.duty_flow as flows
    semi join periods on periods.month is not distinct from flows.month
    where if(
        (select count(*) from base_months) = 12,
        year(flows.month) = getvariable('tracker.base_year'),
        flows.month is null
    )
    group by commodity_code
),

pools as (
    select commodity_code, pool_code
    from staging.bea_imports
    where commodity_code in (select commodity_code from staging.duty_flow where value_usd > 0)
    qualify year = max(year) over ()
),

-- A commodity with no trade in a month keeps its row, so that it is flagged.
amounts as (
    select
        periods.month,
        pools.commodity_code,
        pool_code,
        coalesce(flows.value_usd, 0) as value_usd,
        coalesce(flows.duty_usd, 0) as duty_usd,
        base.value_usd as base_value_usd,
        base.duty_usd as base_duty_usd
    from periods
    cross join pools
    left join staging.duty_flow as flows
        on flows.month = periods.month and flows.commodity_code = pools.commodity_code
    left join base on base.commodity_code = pools.commodity_code
    where periods.month is not null
),

rated as (
    select
        *,
        sum(value_usd) over pool < getvariable('tracker.least_trade_usd') as is_thin,
        if(is_thin, null, sum(duty_usd) over pool / sum(value_usd) over pool) as collected_rate,
        if(
            sum(base_value_usd) over pool < getvariable('tracker.least_trade_usd'),
            null,
            sum(base_duty_usd) over pool / sum(base_value_usd) over pool
        ) as base_rate
    from amounts
    window pool as (partition by month, pool_code)
)

select
    month, commodity_code, commodity_name, value_usd, duty_usd, collected_rate, is_thin,
    getvariable('tracker.base_year') as base_year, base_value_usd, base_duty_usd, base_rate,
    source_file
from rated
inner join core.commodity using (commodity_code)
inner join (select month, source_file from staging.duty_period where is_used) using (month)
