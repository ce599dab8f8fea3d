/*
grain = """One row per dated scenario and month: what changes in that month. The sum up to a month is
the level then, and the sum of twelve months is the effect on yearly inflation. The timing rests on
the lags of core.lag_weight."""
key = ["scenario", "month"]
columns = [
    "scenario",
    "month",
    "average_rate_change double (fraction): This month's change in the average tariff rate.",
    "headline_constant_dollar_pp: What reaches headline prices in this month, with constant-dollar markups.",
    "headline_constant_percent_pp: What reaches headline prices in this month, with constant-percent markups.",
    "core_constant_dollar_pp: What reaches core prices in this month, with constant-dollar markups.",
    "core_constant_percent_pp: What reaches core prices in this month, with constant-percent markups.",
]
*/
with changes as (
    select
        scenario,
        month,
        markup,
        scope,
        average_rate - lag(average_rate, 1, 0) over earlier as rate_change,
        cumulative_pp - lag(cumulative_pp, 1, 0) over earlier as arriving_pp
    from marts.scenario_by_month
    window earlier as (partition by scenario, markup, scope order by month)
)

select *, headline_constant_dollar_rate as average_rate_change  -- the same in every case
from changes
pivot (
    sum(arriving_pp) as pp, sum(rate_change) as rate
    for scope in ('headline', 'core') markup in ('constant_dollar', 'constant_percent')
    group by scenario, month
)
