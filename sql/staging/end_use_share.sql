/*
grain = "One row per commodity and Census end-use code, with its share of the commodity's imports."
key = ["commodity_code", "end_use_code"]
columns = [
    "commodity_code",
    "end_use_code text: Five-digit end-use code.",
    "share double (fraction): Of the commodity's imports in the whole trade year nearest the latest tables.",
]

[[audits]]
name = "shares_within_one"
rule = "A commodity's end-use shares sum to at most 1."
query = "select commodity_code from staging.end_use_share group by all having sum(share) > 1 + 1e-9"
*/
-- That year goes with the index's weights, which a later year's tariffs should not move.
with nearest as (
    select trade_year
    from core.trade_coverage
    inner join core.trade_source using (trade_year)
    order by is_partial, n_months < 12, io_year desc, abs(trade_year - io_year), trade_year desc
    limit 1
),

traded as (
    select commodity_code, hts_code, sum(value_usd) as value_usd
    from core.import_weight
    where trade_year in (from nearest)
    group by all
),

lengths (digits) as (
    values (10), (8), (6), (4), (2)
),

listed as (
    select hts_code[:digits] as prefix, end_use_code, count(distinct hts_code) as n_lines
    from raw.hts_naics
    cross join lengths
    where end_use_code is not null
    group by all
),

shortened as (
    select commodity_code, hts_code, value_usd, digits, hts_code[:digits] as prefix
    from traded
    inner join lengths on digits = length(hts_code) or digits between 4 and length(hts_code)
),

-- A code that no concordance lists is split among the end uses of its nearest neighbours.
matched as (
    select
        commodity_code,
        end_use_code,
        value_usd * n_lines / sum(n_lines) over (partition by commodity_code, hts_code, digits)
            as matched_usd
    from shortened
    inner join listed using (prefix)
    qualify digits = max(digits) over (partition by commodity_code, hts_code)
),

totals as (
    select commodity_code, sum(value_usd) as total_usd from traded group by all
)

select commodity_code, end_use_code, sum(matched_usd / total_usd) as share
from matched
inner join totals using (commodity_code)
where matched_usd > 0
group by all
