"""The least that each kind of work could take, as scripts that use none of the product's code."""

AGGREGATE_TRADE = """
import duckdb, sys
duckdb.connect(sys.argv[1], read_only=True).execute(
    "select country_code, sum(value_usd) from staging.trade group by all"
).fetchall()
"""

# Arguments: data folder, warehouse to imitate, file to write. Every table gets as many rows as in
# the warehouse, with as many columns of text and of numbers, which cost almost nothing to make.
READ_SOLVE_WRITE = """
import gzip, pathlib, sys
import duckdb, fastexcel, numpy, polars, scipy.linalg

for path in pathlib.Path(sys.argv[1]).rglob("*"):
    if path.suffix == ".xlsx":
        workbook = fastexcel.read_excel(path)
        for name in workbook.sheet_names:
            workbook.load_sheet(name, header_row=None, dtypes="string").to_polars()
    elif path.is_file() and path.suffix != ".toml":
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        separator = "\\t" if b"\\t" in data[:200] else ","
        polars.read_csv(data, separator=separator, infer_schema=False, truncate_ragged_lines=True)

model = duckdb.connect(sys.argv[2], read_only=True)
[(commodities, categories, years)] = model.execute('''
    select (select count(*) from core.commodity), (select count(*) from core.category),
        (select count(distinct year) from marts.import_share)
''').fetchall()
random = numpy.random.default_rng(0)
for _ in range(2 * years):
    system = numpy.eye(commodities) - random.random((commodities, commodities)) / commodities
    scipy.linalg.lu_solve(scipy.linalg.lu_factor(system), random.random((commodities, categories)))

shapes = model.execute('''
    select any_value(estimated_size), list(data_type)
    from duckdb_tables() join duckdb_columns() using (table_oid) group by table_oid
''').fetchall()
output = duckdb.connect(sys.argv[3])
output.execute("set disabled_compression_methods = 'fsst,alprd'")
for number, (rows, types) in enumerate(shapes):
    makers = {"VARCHAR": "(range % 400)::text", "DOUBLE": "random()"}
    columns = ", ".join(makers.get(each, "(range // 50000)::integer") for each in types)
    output.execute(f"create or replace table t{number} as select {columns} from range({rows})")
output.close()
"""
