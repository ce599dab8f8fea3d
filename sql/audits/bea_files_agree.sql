/*
table = "staging.bea_cell"
rule = """Files of one release agree, within rounding: the Use table's consumption with the bridge's,
its imports with the Import table's, and its industry output with the Make table's."""
remedy = """Put the file that to_fetch names into the data folder. BEA keeps past releases under
https://apps.bea.gov/HistData/Files/Releases/Industry/, where tables that end in one year are in the
September release of the next. It updates its zip and its bridges on
different days, so a refresh in a few days may be enough."""
*/
with cells as (
    select *, column_code[:4] as final_use from staging.bea_cell
),

-- Each side of each comparison, signed so that agreement sums to zero.
sides as (
    select level, year, 'bridge' as table_kind, 'consumption' as item,
        if(measure = 'use', value_musd, -value_musd) as musd
    from cells
    where measure = 'purchasers' or (measure = 'use' and final_use = 'F010' and row_code[1] != 'V')
    union all
    select level, year, 'import', 'imports of ' || row_code,
        if(measure = 'use', value_musd, -value_musd)
    from cells
    where measure in ('use', 'import') and final_use = 'F050' and starts_with(row_code, '3')
    union all
    select level, year, 'make', 'output of ' || if(measure = 'use', column_code, row_code),
        if(measure = 'use', value_musd, -value_musd)
    from cells
    where measure = 'make' or (measure = 'use' and not regexp_matches(column_code, '^F\d'))
),

gaps as (
    select level, year, table_kind, item, sum(musd) as gap_musd
    from sides
    group by all
    -- Each cell is rounded to a million, and up to 400 hidden ones round to zero.
    having abs(sum(musd)) > 50 + count(*) / 2
),

sheets as (
    select chosen.*, last_year
    from staging.bea_sheet as chosen
    inner join (
        select source_file, table_kind, level, max(year) as last_year from raw.bea_sheet group by all
    ) using (source_file, table_kind, level)
)

select
    other.source_file as file,
    use_table.source_file as against,
    year,
    item,
    gap_musd,
    case
        when table_kind != 'bridge' or other.last_year = use_table.last_year
            then 'a new copy of both files, as one is of another release or is damaged'
        when other.last_year > use_table.last_year
            then format('the {} PCE bridge that ends in {}', level, use_table.last_year)
        else format('MAKE-USE-IMPORTS (AFTER REDEFINITIONS).zip that ends in {}', other.last_year)
    end as to_fetch
from gaps
inner join sheets as other using (level, year, table_kind)
inner join (
    select level, year, source_file, last_year from sheets where table_kind = 'use'
) as use_table using (level, year)
qualify row_number() over (partition by file order by abs(gap_musd) desc, year, item) = 1
order by abs(gap_musd) desc
