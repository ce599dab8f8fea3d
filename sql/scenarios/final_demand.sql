-- What each final use buys of every commodity in {year}, in the order of the commodities' codes.
with named as (
    select
        case
            when final_use_code = 'F01000' then 'consumers'
            when final_use_code = 'F02E00' then 'equipment'
            when final_use_code in ('F02S00', 'F02R00') then 'structures'
            when final_use_code = 'F02N00' then 'intellectual_property'
            when final_use_code = 'F03000' then 'inventories'
            when final_use_code = 'F04000' then 'exports'
            when final_use_code[:3] in ('F06', 'F07', 'F10') then 'government'
        end as final_use,
        commodity_code,
        total_musd,
        imported_musd
    from core.final_use
    where year = {year}
),

cells as (
    select
        final_use,
        commodity_code,
        coalesce(sum(total_musd), 0) as total_musd,
        coalesce(sum(imported_musd), 0) as imported_musd
    from (select distinct final_use from named where final_use is not null)
    cross join core.commodity
    left join named using (final_use, commodity_code)
    group by all
)

select
    final_use,
    list(total_musd order by commodity_code) as total_musd,
    list(imported_musd order by commodity_code) as imported_musd
from cells
group by all
