-- BEA's imports of each commodity, in the year that goes with a year of trade.
select 1e6 * imports_musd as imports_usd
from staging.bea_imports
inner join core.trade_coverage on trade_coverage.io_year = bea_imports.year
where trade_year = {year}
order by commodity_code
