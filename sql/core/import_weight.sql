/*
grain = """One row per trade year, partner, HTS code and commodity: matrix F of equation 12. Where
core.trade_reconciliation pools commodities, as cars and light trucks, a trade row stands under each."""
key = ["trade_year", "country_code", "hts_code", "commodity_code"]
columns = [
    "trade_year",
    "country_code",
    "hts_code",
    "commodity_code",
    "value_usd: The part of the trade row's value that goes to this commodity.",
    "share double (fraction): Of the commodity's imports: Census's, or in a partial year BEA's.",
]

[[audits]]
name = "dollars_reconcile"
rule = "Matrix F holds every placed dollar once."
query = """
select trade_year, any_value(placed_usd) as placed, sum(import_weight.value_usd) as held
from core.trade_coverage
left join core.import_weight using (trade_year)
group by all
having abs(coalesce(held, 0) - placed) > 1e-9 * placed + 1
"""

[[audits]]
name = "shares_sum_to_one"
rule = "A commodity's shares sum to 1, or in a partial year to at most 1."
query = """
select trade_year, commodity_code, is_partial, sum(share) as summed
from core.import_weight
inner join core.trade_coverage using (trade_year)
group by all
having summed > 1 + 1e-9 or (summed < 1 - 1e-9 and not is_partial)
"""

[[audits]]
name = "partial_trade_within_bea"
severity = "note"
rule = "Where a partial year's trade exceeds BEA's imports of a commodity, its shares are capped to sum to 1."
query = """
select trade_year, commodity_code, sum(import_weight.value_usd) as value_usd
from core.import_weight
inner join core.trade_coverage using (trade_year)
where is_partial
group by all
having sum(share) > 1 - 1e-9
order by 3 desc
"""
*/
with pools as (
    select
        trade_year,
        is_partial,
        commodity_code,
        pool_code,
        1e6 * sum(imports_musd) over pool as bea_usd,
        coalesce(imports_musd / nullif(sum(imports_musd) over pool, 0), 1 / count(*) over pool) as part
    from core.trade_coverage
    inner join staging.bea_imports on trade_coverage.io_year = bea_imports.year
    window pool as (partition by trade_year, pool_code)
),

pooled_codes as (
    select trade_year, hts_code, pool_code, sum(weight) as weight
    from core.hts_commodity
    inner join pools using (trade_year, commodity_code)
    group by all
),

pooled_trade as not materialized (
    select trade_year, country_code, hts_code, pool_code, value_usd * weight as pooled_usd
    from staging.trade
    inner join pooled_codes using (trade_year, hts_code)
    where value_usd != 0
),

census as (
    select trade_year, pool_code, sum(pooled_usd) as census_usd from pooled_trade group by all
)

select
    trade_year,
    country_code,
    hts_code,
    commodity_code,
    pooled_usd * part as value_usd,
    pooled_usd / if(is_partial, greatest(bea_usd, census_usd), census_usd) as share
from pooled_trade
inner join census using (trade_year, pool_code)
inner join pools using (trade_year, pool_code)
