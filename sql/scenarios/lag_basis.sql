-- The usual lag weights of producers and of shops, and how many producers have estimates.
with weights as (
    select commodity_code, is_goods, stage, basis, list(weight order by lag) as weights
    from core.lag_weight
    inner join core.commodity using (commodity_code)
    group by all
)

select
    mode(weights) filter (stage = 'producer' and basis != 'estimated') as producer,
    any_value(weights) filter (stage = 'retail' and is_goods) as retail,
    count(*) filter (basis = 'estimated') as n_estimated,
    count(*) filter (basis = 'pooled') as n_pooled,
    count(distinct commodity_code) as n_commodities
from weights
