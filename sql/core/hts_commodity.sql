/*
grain = """One row per trade year, traded HTS code and BEA commodity that it belongs to, after the
moves of core.trade_reconciliation and before its pools."""
key = ["trade_year", "hts_code", "commodity_code"]
columns = [
    "trade_year",
    "hts_code",
    "commodity_code",
    "naics_code: Census's NAICS code; of several, the one that carries most of the weight.",
    "weight double (fraction): The commodity's part of the HTS code.",
    "match_level integer: Digits on which the code met a concordance: 10, 8, 6 or 4.",
]

[[audits]]
name = "only_merchandise"
rule = "No trade maps to noncomparable imports or the rest-of-the-world adjustment."
query = "select * from core.hts_commodity where commodity_code in ('S00300', 'S00900')"
*/
select
    trade_year,
    hts_code,
    commodity_code,
    arg_max(naics_code, (weight, naics_code)) as naics_code,
    sum(weight) as weight,
    any_value(match_level) as match_level
from staging.hts_match
where commodity_code is not null
group by all
