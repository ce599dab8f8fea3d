/*
grain = """One row per HTS code of 2, 4, 6, 8 or 10 digits that any source describes. A longer code
lies within a shorter one, so add up imports only among codes of one length."""
key = ["hts_code"]
columns = [
    "hts_code: Tariff code without dots.",
    "description text: What it covers, in words that can be read without the codes above it.",
    """source text: model-labelled (an everyday name), census (the concordance), usitc (the tariff
    schedule, broadest words first) or largest line (an example of what lies beneath).""",
    "trade_year null: The default year of trade; null without any.",
    "value_usd null: That year's imports; null if its trade file has fewer digits than the code.",
]
optional_inputs = ["raw.hts_description", "staging.trade", "core.trade_coverage"]
*/
with lengths (digits) as (
    values (2), (4), (6), (8), (10)
),

default_trade as (
    select trade_year, hts_code, sum(value_usd) as value_usd
    from staging.trade
    where trade_year in (select trade_year from core.trade_coverage where is_default)
    group by all
),

imports as (
    select hts_code[:digits] as hts_code, sum(value_usd) as value_usd
    from default_trade
    inner join lengths on digits <= length(hts_code)
    group by all
),

-- Census writes in capitals.
census_lines as (
    select
        hts_code as line_code,
        replace(lower(arg_max(description, source_file)), 'nesoi', 'not elsewhere specified') as words
    from raw.hts_naics
    where description is not null
    group by all
),

census as (
    select
        line_code[:digits] as hts_code,
        count(*) = 1 as is_one_line,
        arg_max(words, (coalesce(value_usd, 0), line_code)) as words
    from census_lines
    cross join lengths
    left join imports on line_code = imports.hts_code
    group by all
),

-- A heading can run to 900 characters, so each one above a line ends with the clause that holds its
-- 30th character. The topmost gives way to its everyday name.
shortened as (
    select
        hts_code as line_code,
        regexp_replace(headings, '([^>]{30}[^>,;(]*[^>,;( ]) ?[,;(][^>]*?( >|$)', '\1\2', 'g') as above,
        description as own_words
    from raw.hts_description
    qualify source_file = max(source_file) over (partition by hts_code)
),

schedule_lines as (
    select
        line_code,
        concat_ws(
            ' > ',
            nullif(coalesce(regexp_replace(above, '^[^>]*[^> ]', description), above), ''),
            own_words
        ) as words
    from shortened
    left join staging.hts_name on hts_code = line_code[:4]
),

-- The schedule prints no row for a code with one line beneath it: 8517.13 is 8517.13.00.00.
schedule as (
    select line_code[:digits] as hts_code, arg_min(words, length(line_code)) as words
    from schedule_lines
    inner join lengths on digits between 4 and length(line_code)
    group by all
    having count(*) = 1 or min(length(line_code), 2)[1] < min(length(line_code), 2)[2]
),

candidates as (
    select hts_code, description, 'model-labelled' as source, 1 as preference from staging.hts_name
    union all
    select hts_code, upper(words[1]) || words[2:], 'census', 2 from census where is_one_line
    union all
    select hts_code, words, 'usitc', 3 from schedule
    union all
    select hts_code, 'Such as ' || words, 'largest line', 4 from census
),

detail as (
    select max(trade_year) as trade_year, min(length(hts_code)) as traded_digits from default_trade
)

select
    hts_code,
    description,
    source,
    trade_year,
    coalesce(value_usd, if(length(hts_code) <= traded_digits, 0, null)) as value_usd
from candidates
cross join detail
left join imports using (hts_code)
qualify preference = min(preference) over (partition by hts_code)
