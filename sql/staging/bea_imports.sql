/*
grain = "One row per year and commodity, with BEA's imports of it."
key = ["year", "commodity_code"]
columns = [
    "year",
    "commodity_code",
    "pool_code text: The commodity under which it is pooled when trade shares are taken.",
    "imports_musd double: The Use table's imports column, with the sign reversed; 0 if that is negative.",
]
*/
with imports as (
    select year, commodity_code, greatest(-total_musd, 0) as imports_musd
    from core.final_use
    where final_use_code = 'F05000'
),

pools as (
    select commodity_code, target_code from core.trade_reconciliation where action = 'pool'
)

select
    years.year,
    commodity_code,
    coalesce(target_code, commodity_code) as pool_code,
    coalesce(imports_musd, 0) as imports_musd
from core.commodity
cross join (select distinct year from core.final_use) as years
left join imports using (year, commodity_code)
left join pools using (commodity_code)
