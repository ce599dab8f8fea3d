"""Section 3.3 of the paper: detail for every year, from benchmark shares and annual summaries.

A block is the set of detail cells under one summary cell. Each benchmark gives an estimate of a
year's block that sums to that year's summary cell; the estimates are blended linearly between
benchmarks, and the nearest one stands alone outside them.
"""

from functools import cache

import ibis
from ibis import Table, _

BLOCK = ["measure", "row_block", "column_block"]
CANCELLING_BELOW = 0.5
"""A block's signs nearly cancel when its sum is less than this part of its absolute sum."""


@cache
def contributions_sql() -> str:
    """`contributions` as a query on relations that are named after its arguments.

    Compiling it takes longer than running it on a small table, so all tables share this one.
    """
    values = {"measure": "string", "year": "int32", "value_musd": "float64"}
    rows, columns = (
        {f"{axis}_code": "string", f"{axis}_block": "string"} for axis in ("row", "column")
    )
    expression = contributions(
        ibis.table(values | {"row_code": "string", "column_code": "string"}, "benchmarks"),
        ibis.table(values | {"row_block": "string", "column_block": "string"}, "summary"),
        ibis.table(rows, "rows"),
        ibis.table(columns, "columns"),
    )
    return str(ibis.to_sql(expression, dialect="duckdb", pretty=False))


def contributions(benchmarks: Table, summary: Table, rows: Table, columns: Table) -> Table:
    """What each benchmark adds to each detail cell in each year of `summary`.

    benchmarks: measure, year, row_code, column_code, value_musd
    summary:    measure, year, row_block, column_block, value_musd
    rows:       row_code, row_block; `columns` likewise
    Returns the columns of `benchmarks`. A cell is the sum of its rows.
    """
    cells = benchmarks.join(rows, "row_code").join(columns, "column_code")
    cells = cells.select(*BLOCK, "row_code", "column_code", benchmark=_.year, cell=_.value_musd)
    cells = cells.union(_stand_ins(cells, summary, rows, columns))
    parts = cells.join(_factors(cells, summary), [*BLOCK, "benchmark"])
    value = _.scale * _.cell + _.spread * _.cell.abs()
    return parts.select("measure", "year", "row_code", "column_code", value_musd=value)


def _factors(cells: Table, summary: Table) -> Table:
    """What a benchmark's cell x adds to a year's cell: `scale` * x + `spread` * |x|.

    Ordinarily that is its share of the block times the summary cell. Where signs nearly cancel,
    shares explode; such cells grow with the whole table, and what the block then lacks is spread
    over them in proportion to their size.
    """
    blocks = cells.group_by(*BLOCK, "benchmark").aggregate(
        net=_.cell.sum(), gross=_.cell.abs().sum()
    )
    in_time = ibis.window(group_by=BLOCK, order_by="benchmark")
    blocks = blocks.mutate(
        earlier=_.benchmark.lag().over(in_time), later=_.benchmark.lead().over(in_time)
    )
    sizes = summary.group_by("measure", "year").aggregate(size=_.value_musd.abs().sum())
    sizes_then = sizes.select("measure", benchmark=_.year, size_then=_.size)

    rising = ((_.year - _.earlier) / (_.benchmark - _.earlier)).fill_null(1)
    falling = ((_.later - _.year) / (_.later - _.benchmark)).fill_null(1)
    weighted = (
        blocks.join(sizes, "measure")
        .mutate(weight=(_.year < _.benchmark).ifelse(rising, falling))
        .filter(_.weight > 0)
        .left_join(summary, [*BLOCK, "year"])
        .left_join(sizes_then, ["measure", "benchmark"], rname="{name}_then")
    )
    target, growth = _.value_musd.fill_null(0), (_.size / _.size_then).fill_null(1)
    cancels = _.net.abs() < CANCELLING_BELOW * _.gross
    return weighted.filter(cancels | (target != 0)).select(
        *BLOCK,
        "benchmark",
        "year",
        scale=_.weight * cancels.ifelse(growth, target / _.net),
        spread=_.weight * cancels.ifelse((target - growth * _.net) / _.gross, 0),
    )


def _stand_ins(cells: Table, summary: Table, rows: Table, columns: Table) -> Table:
    """A benchmark for the blocks that are empty in all real ones: row size times column size."""
    empty = summary.select(BLOCK).distinct().anti_join(cells, BLOCK)
    pairs = empty.join(rows, "row_block").join(columns, "column_block")
    for axis in ("row", "column"):
        sizes = cells.group_by("measure", f"{axis}_code").aggregate(size=_.cell.abs().sum())
        size = _.size.fill_null(0)
        weight = (size.max().over(group_by=BLOCK) > 0).ifelse(size, 1)
        pairs = pairs.left_join(sizes, ["measure", f"{axis}_code"]).select(
            *pairs.columns, **{f"{axis}_weight": weight}
        )
    return pairs.select(
        *BLOCK,
        "row_code",
        "column_code",
        benchmark=ibis.literal(0, "int32"),
        cell=_.row_weight * _.column_weight,
    ).filter(_.cell > 0)
