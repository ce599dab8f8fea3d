/*
grain = """One row per partner and four-digit HTS heading, in the default trade year: the effect on
consumer prices of 10 points of tariff. Any rows sum to the effect of 10% on those imports."""
key = ["country_code", "hts_heading"]
columns = [
    "trade_year",
    "is_partial boolean: Whether the trade file covers only part of imports.",
    "country_code",
    "country_name",
    "hts_chapter text: The first two digits of the tariff code.",
    "chapter_name text: From core.hts_description; the code where that has none.",
    "hts_heading text: The first four digits; two where the trade file has no more.",
    "heading_name text: From core.hts_description; the code where that has none.",
    "value_usd: Imports, less those that reach no commodity of the model.",
    "headline_constant_dollar_pp: Effect of 10 points of tariff on headline prices, with constant-dollar markups.",
    "headline_constant_percent_pp: Effect of 10 points of tariff on headline prices, with constant-percent markups.",
    "core_constant_dollar_pp: Effect of 10 points of tariff on core prices, with constant-dollar markups.",
    "core_constant_percent_pp: Effect of 10 points of tariff on core prices, with constant-percent markups.",
]
*/
with flows as (
    select *, hts_code[:2] as hts_chapter, hts_code[:4] as hts_heading
    from marts.tariff_exposure
    where trade_year = (select trade_year from core.trade_coverage where is_default)
),

effects as (
    from flows
    pivot (
        0.1 * sum(total_pp) as pp, sum(value_usd) as usd
        for scope in ('headline', 'core') markup in ('constant_dollar', 'constant_percent')
        group by trade_year, is_partial, country_code, country_name, hts_chapter, hts_heading
    )
)

select
    effects.*,
    coalesce(chapter.description, hts_chapter) as chapter_name,
    coalesce(heading.description, hts_heading) as heading_name,
    headline_constant_dollar_usd as value_usd  -- the same under every markup and scope
from effects
left join core.hts_description as chapter on chapter.hts_code = hts_chapter
left join core.hts_description as heading on heading.hts_code = hts_heading
