/*
grain = """One row per commodity, stage and lag: the part of a cost change that reaches the
commodity's price that many quarters later."""
key = ["commodity_code", "stage", "lag"]
columns = [
    "commodity_code",
    "stage text: producer (inputs to factory price) or retail (border or factory to shop price).",
    "lag integer (quarters): 0 is the quarter of the cost change.",
    "weight double (fraction): The part that arrives then.",
    "basis text: estimated from the producer's own prices, pooled from all producers', or assumed.",
]
optional_inputs = ["marts.lag_estimate", "marts.pooled_lag_estimate"]

[[audits]]
name = "weights_sum_to_one"
rule = "Each commodity's weights sum to 1 at each stage, so that lags leave the long run as it is."
query = """
select commodity_code, stage, sum(weight) as weight
from core.lag_weight
group by all having abs(sum(weight) - 1) > 1e-8
"""
*/
with estimated as (
    select code as commodity_code, lag, weight
    from marts.lag_estimate
    where is_usable and getvariable('lags.use_estimates')
),

pooled as (
    select commodity_code, lag, weight
    from core.commodity
    cross join marts.pooled_lag_estimate
    anti join estimated using (commodity_code)
    where is_used
),

assumed as (
    select commodity_code, 'producer' as stage, getvariable('lags.producer_weights')::double[] as weights
    from core.commodity
    anti join estimated using (commodity_code)
    anti join pooled using (commodity_code)
    union all
    -- Households buy services from their producers, with no shop between.
    select commodity_code, 'retail', if(is_goods, getvariable('lags.retail_weights')::double[], [1])
    from core.commodity
)

select
    commodity_code,
    stage,
    generate_subscripts(weights, 1) - 1 as lag,
    unnest(weights) / list_sum(weights) as weight,
    'assumed' as basis
from assumed
union all
select commodity_code, 'producer', lag, weight, 'estimated'
from estimated
union all
select commodity_code, 'producer', lag, weight, 'pooled'
from pooled
