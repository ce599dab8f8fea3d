/*
grain = """One row per trade year, traded HTS code, commodity to which Census's concordance leads and
commodity that takes the trade, with the codes that find none."""
key = ["trade_year", "hts_code", "census_code", "commodity_code"]
columns = [
    "trade_year",
    "hts_code",
    "census_code text null: The commodity by the concordance. Null for the part that is not placed.",
    "commodity_code null: The same, unless core.trade_reconciliation moves the line.",
    "naics_code null: The NAICS code that carries most of the weight.",
    "weight double (fraction): This row's part of the HTS code.",
    "match_level integer null: Digits on which the code met a concordance.",
    "value_usd: Imports under the HTS code from all partners, before weighting.",
]
*/
with traded as (
    select trade_year, hts_code, sum(value_usd) as value_usd from staging.trade group by all
),

-- A concordance does not state its year. The one that lists most of a year's dollars comes first,
-- then the one whose NAICS codes need least splitting.
fit as (
    select
        years.trade_year,
        lines.source_file,
        coalesce(sum(traded.value_usd * weight), 0)::bigint as listed_usd,
        avg(weight) as certainty
    from staging.hts_line as lines
    cross join (select distinct trade_year from traded) as years
    left join traded using (trade_year, hts_code)
    group by all
),

moves as (
    select commodity_code, hts_code as moved_prefix, target_code
    from core.trade_reconciliation
    where action = 'move'
),

reconciled as (
    select
        source_file,
        hts_code,
        naics_code,
        filed.commodity_code as census_code,
        coalesce(target_code, filed.commodity_code) as commodity_code,
        weight
    from staging.hts_line as filed
    left join moves on filed.commodity_code = moves.commodity_code and starts_with(hts_code, moved_prefix)
),

lines as (
    select trade_year, hts_code, naics_code, census_code, commodity_code, weight
    from reconciled
    inner join fit using (source_file)
    qualify rank() over (
        partition by trade_year, hts_code order by listed_usd desc, certainty desc, source_file
    ) = 1
),

-- Lines under one shorter code count by their dollars in the nearest year that has any.
sized as (
    select lines.*, coalesce(traded.value_usd, 0) as line_usd
    from lines
    left join traded using (hts_code)
    qualify rank() over (
        partition by lines.trade_year, hts_code
        order by abs(traded.trade_year - lines.trade_year), traded.trade_year
    ) = 1
),

lengths (digits) as (
    values (10), (8), (6), (4), (2)
),

prefixed as (
    select *, hts_code[:digits] as prefix from sized cross join lengths
),

longest_prefix as (
    select trade_year, hts_code, max(digits) as digits, max(prefix) as prefix
    from (select *, hts_code[:digits] as prefix from traded cross join lengths)
    semi join prefixed using (trade_year, digits, prefix)
    where digits >= least(4, length(hts_code))
    group by all
),

matches as (
    select
        trade_year,
        longest_prefix.hts_code,
        digits,
        naics_code,
        census_code,
        commodity_code,
        weight * if(max(line_usd) over candidates > 0, greatest(line_usd, 0), 1) as size
    from longest_prefix
    inner join prefixed using (trade_year, digits, prefix)
    window candidates as (partition by trade_year, longest_prefix.hts_code)
),

weighted as (
    select
        trade_year,
        hts_code,
        census_code,
        commodity_code,
        arg_max(naics_code, (size, naics_code)) as naics_code,
        sum(size) / sum(sum(size)) over (partition by trade_year, hts_code) as weight,
        any_value(digits) as match_level
    from matches
    where size > 0
    group by trade_year, hts_code, census_code, commodity_code
)

select
    trade_year,
    hts_code,
    census_code,
    commodity_code,
    naics_code,
    coalesce(weight, 1) as weight,
    match_level,
    value_usd
from traded
left join weighted using (trade_year, hts_code)
