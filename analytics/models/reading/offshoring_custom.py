"""A panel from plain tables in any classification, such as the SIC benchmarks of 1972 to 1992."""

from collections.abc import Callable

import numpy as np
import polars as pl

from analytics.arrays import to_grid
from analytics.leontief import Array
from analytics.offshoring.benchmarks import (
    Split,
    Trade,
    import_penetration,
    proportional_imports,
    split_cells,
)
from analytics.offshoring.panel import Panel, cells_in_use
from transforms.errors import InputError

INPUTS = ("raw.offshoring_use", "raw.offshoring_trade", "raw.offshoring_materials")
CROSSWALK = "raw.offshoring_crosswalk"


def custom_panel(query: Callable[[str], pl.DataFrame]) -> Panel:
    """A cell without a row, or with an empty value, is missing; a written 0 is zero."""
    use, trade_rows, material_rows, crosswalk = (
        query(f"select * from {name} order by all") for name in (*INPUTS, CROSSWALK)
    )
    for rows in (use, trade_rows, material_rows):
        _refuse_repeats(rows)
    years = sorted(set(trade_rows["year"]) & set(material_rows["year"]))
    for stray in use.filter(~pl.col("year").is_in(years)).head(1).iter_rows(named=True):
        raise InputError(
            stray["source_file"],
            f"the tables of trade and materials do not both reach its benchmark, {stray['year']}.",
            "Add that year to them, or remove the benchmark.",
        )
    commodities = sorted(set(trade_rows["commodity_code"]))
    industries = sorted(set(material_rows["industry_code"]))
    flows = np.array(
        [
            to_grid(trade_rows, f"{flow}_musd", np.nan, year=years, commodity_code=commodities)
            for flow in ("imports", "exports", "shipments")
        ]
    )
    materials = to_grid(
        material_rows, "materials_musd", np.nan, year=years, industry_code=industries
    )
    benchmark_years = sorted(set(use["year"]))
    tables = [
        _benchmark(
            use.filter(year=year),
            crosswalk.filter(pl.col("year").fill_null(year) == year),
            (commodities, flows[:, years.index(year)]),
            (industries, materials[years.index(year)]),
        )
        for year in benchmark_years
    ]
    # An industry that no benchmark mentions is unmeasured, which is not a share of zero.
    measured = np.flatnonzero(~np.isnan(tables).all(axis=(0, 1)))
    return Panel(
        years,
        benchmark_years,
        commodities,
        [industries[position] for position in measured],
        *cells_in_use(np.array(tables)[:, :, measured]),
        imports=flows[0],
        penetration=import_penetration(Trade(*flows)),
        materials=materials[:, measured],
    )


def _benchmark(
    use: pl.DataFrame,
    crosswalk: pl.DataFrame,
    trade: tuple[list[str], Array],
    materials: tuple[list[str], Array],
) -> Array:
    """One year's imported inputs, in the codes of the annual tables. (N, I)"""
    (commodities, flows), (industries, costs) = trade, materials
    rows, columns = (sorted(set(use[key])) for key in ("commodity_code", "industry_code"))
    supplies = _links(use, "commodity_code", crosswalk, rows, commodities)
    uses = _links(use, "industry_code", crosswalk, columns, industries)
    purchases, imported = (
        to_grid(use, value, np.nan, commodity_code=rows, industry_code=columns)
        for value in ("purchases_musd", "imported_purchases_musd")
    )
    flows_by_row = np.where(supplies > 0, flows[:, None, :], 0).sum(axis=2)
    estimated = proportional_imports(purchases, import_penetration(Trade(*flows_by_row)))
    needs_trade = np.isnan(imported) & (np.nan_to_num(purchases) != 0)
    for row in np.flatnonzero((needs_trade & np.isnan(estimated)).any(axis=1)):
        raise _lacking(use, "commodity_code", rows[row], "imports, exports and shipments")
    return split_cells(
        np.where(np.isnan(imported), np.where(purchases == 0, 0, estimated), imported),
        _split(use, "commodity_code", rows, supplies, flows[0]),
        _split(use, "industry_code", columns, uses, costs),
    )


def _links(
    use: pl.DataFrame, key: str, crosswalk: pl.DataFrame, old: list[str], new: list[str]
) -> Array:
    """1 where a benchmark's code belongs to an annual one. A code not in the crosswalk stays."""
    unlisted = pl.Series(sorted(set(old) - set(crosswalk["benchmark_code"])), dtype=pl.String)
    pairs = pl.concat(
        [
            crosswalk.select("benchmark_code", "annual_code"),
            pl.DataFrame({"benchmark_code": unlisted, "annual_code": unlisted}),
        ]
    )
    unknown = pairs.filter(pl.col("benchmark_code").is_in(old), ~pl.col("annual_code").is_in(new))
    for code, annual in unknown.head(1).iter_rows():
        table = "trade" if key == "commodity_code" else "materials"
        route = "" if annual == code else f" goes by the crosswalk to {annual!r}, which"
        raise _fault(
            use,
            key,
            code,
            f"the code{route} is not in the table of {table}.",
            "Add it there, map it in a crosswalk (benchmark_code, annual_code) or remove its rows.",
        )
    return to_grid(pairs.with_columns(link=1), "link", 0, benchmark_code=old, annual_code=new)


def _split(use: pl.DataFrame, key: str, old: list[str], links: Array, sizes: Array) -> Split:
    for row in np.flatnonzero((links.sum(axis=1) > 1) & (links @ np.isnan(sizes) > 0)):
        raise _lacking(use, key, old[row], "imports" if key == "commodity_code" else "materials")
    return Split(links, np.nan_to_num(sizes))


def _lacking(use: pl.DataFrame, key: str, code: str, values: str) -> InputError:
    cause = f"the annual tables lack that year's {values} for this code, or for a part of it."
    return _fault(use, key, code, cause, "Fill them in, or remove the code's rows.")


def _fault(use: pl.DataFrame, key: str, code: str, cause: str, remedy: str) -> InputError:
    row = use.filter(pl.col(key) == code).row(0, named=True)
    place = f"{key.removesuffix('_code')} {code!r} in {row['year']}"
    return InputError(row["source_file"], cause, remedy, place=place)


def _refuse_repeats(rows: pl.DataFrame) -> None:
    key = [name for name in ("year", "commodity_code", "industry_code") if name in rows]
    repeats = rows.filter(pl.struct(key).is_duplicated()).sort(key).head(2)
    if not repeats.is_empty():
        raise InputError(
            " and ".join(sorted(set(repeats["source_file"]))),
            "two rows have this key.",
            "Add them together, or delete one.",
            place=", ".join(f"{name.removesuffix('_code')} {repeats[name][0]}" for name in key),
        )
