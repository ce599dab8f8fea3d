/*
grain = """One row per month after the tracker's base year: the duties collected, and that month's
change in the prices of core goods, as predicted and as observed. The sum of a change up to a month
is the level in marts.tariff_tracker."""
key = ["month"]
columns = [
    "month",
    "value_usd null: The month's imports; null without duty data.",
    "duty_usd double null: The duty calculated on them. Divide sums of the two for a rate.",
    """core_goods_constant_dollar_pp double: The predicted effect that reaches the prices of core
    goods in this month, with constant-dollar markups.""",
    """core_goods_constant_percent_pp double: The predicted effect that reaches the prices of core
    goods in this month, with constant-percent markups.""",
    """core_goods_excess_pp double null: Their actual rise above trend in this month, which has other
    causes beside tariffs. A month without prices is null, and the next one takes in its rise.""",
]
*/
with levels as (
    select
        month,
        max(arrived_pct) filter (markup = 'constant_dollar') as constant_dollar,
        max(arrived_pct) filter (markup = 'constant_percent') as constant_percent,
        max(excess_pct) as excess
    from marts.tariff_tracker
    where aggregate = 'core_goods'
    group by month
),

duties as (
    select month, sum(value_usd) as value_usd, sum(duty_usd) as duty_usd
    from marts.collected_duty
    group by month
)

select
    month,
    value_usd,
    duty_usd,
    constant_dollar - lag(constant_dollar, 1, 0) over earlier as core_goods_constant_dollar_pp,
    constant_percent - lag(constant_percent, 1, 0) over earlier as core_goods_constant_percent_pp,
    excess - coalesce(lag(excess ignore nulls) over earlier, 0) as core_goods_excess_pp
from levels
left join duties using (month)
window earlier as (order by month)
