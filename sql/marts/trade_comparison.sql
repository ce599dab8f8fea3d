/*
grain = """One row per trade year and commodity that is merchandise or has trade: Census's imports
against BEA's. A wide gap shows that the two agencies file a product differently."""
key = ["trade_year", "commodity_code"]
columns = [
    "trade_year",
    "io_year",
    "commodity_code",
    "commodity_name",
    "census_musd double: Trade that the concordance places here, before any move or pool.",
    "bea_musd double: BEA's imports in the input-output year.",
    "census_over_bea double null (ratio): Null where BEA has none.",
    "reconciled_musd double: Trade that matrix F places here, after core.trade_reconciliation.",
    """reconciled_over_bea double null (ratio): At 2, half of a duty on the commodity reaches the
    model. Null where BEA has none.""",
    """gap_cause text null: Where the two still differ more than twofold, the likely cause
    (model-labelled) or 'Unexplained.' A partial year's shortfalls do not count.""",
]

[[audits]]
name = "bea_imports_have_trade"
severity = "note"
rule = "No tariff reaches a commodity to which Census assigns no trade. Listed where BEA's imports of it pass $1 billion."
query = """
select trade_year, commodity_code, commodity_name, bea_musd
from marts.trade_comparison
inner join core.trade_coverage using (trade_year)
where reconciled_musd = 0 and bea_musd > 1000 and not is_partial
order by bea_musd desc
"""
*/
with census as (
    select trade_year, census_code as commodity_code, sum(value_usd * weight) / 1e6 as census_musd
    from staging.hts_match
    group by all
),

reconciled as (
    select trade_year, commodity_code, sum(value_usd) / 1e6 as reconciled_musd
    from core.import_weight
    group by all
),

causes as (
    select commodity_code, evidence from core.trade_reconciliation where action = 'leave'
),

compared as (
    select
        trade_year,
        io_year,
        is_partial,
        commodity_code,
        commodity_name,
        coalesce(census_musd, 0) as census_musd,
        coalesce(reconciled_musd, 0) as reconciled_musd,
        imports_musd as bea_musd
    from core.trade_coverage
    inner join staging.bea_imports on trade_coverage.io_year = bea_imports.year
    inner join core.commodity using (commodity_code)
    left join census using (trade_year, commodity_code)
    left join reconciled using (trade_year, commodity_code)
    where is_goods or census_musd is not null
)

select
    trade_year,
    io_year,
    commodity_code,
    commodity_name,
    census_musd,
    bea_musd,
    census_musd / nullif(bea_musd, 0) as census_over_bea,
    reconciled_musd,
    reconciled_musd / nullif(bea_musd, 0) as reconciled_over_bea,
    if(
        reconciled_musd > 2 * bea_musd or (reconciled_musd < bea_musd / 2 and not is_partial),
        coalesce(evidence, 'Unexplained.'),
        null
    ) as gap_cause
from compared
left join causes using (commodity_code)
