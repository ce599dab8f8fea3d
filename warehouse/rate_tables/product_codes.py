"""A table's columns of HTS, NAICS or ISIC codes, as the prefixes that its rows cover."""

import re
from collections.abc import Sequence

import polars as pl

from warehouse.inputs.limits import quoted
from warehouse.inputs.numbers import first_true
from warehouse.inputs.table import Table
from warehouse.rate_tables.layout import Question, how_to_say

_EVERY_PRODUCT = r"(?i)^(all( goods| products)?|\*|other|_t|dtotal)$"  # the last two are OECD's
_RANGE = r"^\d{4}(\.?\d\d)*-\d{4}(\.?\d\d)*$"


def hts_prefixes(table: Table, headings: Sequence[str]) -> pl.Series:
    """Each row's longest code. Its others must be the start of that, as a chapter is."""
    longest, *others = (_hts_codes(table, f":{heading}") for heading in headings)
    for heading, codes in zip(headings[1:], others, strict=True):
        ours, theirs = pl.lit(longest), pl.lit(codes)
        agrees = pl.select(ours.str.starts_with(theirs) | theirs.str.starts_with(ours)).to_series()
        if (index := first_true(~agrees)) is not None:
            cause = (
                f"is another product than that under {quoted(headings[0])}. Which column counts?"
            )
            remedy = how_to_say(table.header.source.name, "hts_column", headings[0])
            raise Question(table.error(f":{heading}", index, cause, remedy), hts_column=headings[0])
        longest = codes.zip_with(codes.str.len_bytes() > longest.str.len_bytes(), longest)
    return longest


def industry_prefixes(table: Table, heading: str, system: str) -> pl.Series:
    """For each row, the prefixes that its code stands for."""
    column = f":{heading}"
    cells = _without_wildcards(table, column).codes(column, allow_empty=True).fill_null("")
    prefixes = {cell: prefixes_of(cell, system) for cell in cells.unique()}
    table.refuse_where(
        cells.is_in([cell for cell, found in prefixes.items() if not found]),
        column,
        f"is not a code of {system.upper()}.",
        "Write it as 336 or 31-33." if system == "naics" else "Write it as 26, C26 or C10T12.",
    )
    return pl.Series([prefixes[cell] for cell in cells], dtype=pl.List(pl.String))


def require_one_system(table: Table, heading: str, other: str) -> None:
    """A row with a code of another system alone would cover every product."""
    has_own, has_other = (
        _without_wildcards(table, f":{each}").cells[f":{each}"].is_not_null()
        for each in (heading, other)
    )
    table.refuse_where(
        has_other & ~has_own,
        f":{other}",
        f"is the row's only code, but the table goes by its column {heading}.",
        "Put each kind of code in a table of its own.",
    )


def prefixes_of(code: str, system: str) -> list[str]:
    """NAICS 31-33, and the OECD's C10T12 and C241_2431, stand for several."""
    if not code:
        return [""]
    pattern = r"([1-9]\d{1,5})(?:-(\d\d))?" if system == "naics" else r"(\d{1,4})(?:[T-](\d{2,4}))?"
    prefixes = []
    for part in re.sub("^[A-U]", "", code.upper()).split("_") if system == "isic" else [code]:
        if not (ends := re.fullmatch(pattern, part)):
            return []
        first, last = ends[1].zfill(2), ends[2] or ends[1].zfill(2)
        if len(first) != len(last):
            return []
        prefixes += [str(each).zfill(len(first)) for each in range(int(first), int(last) + 1)]
    return prefixes


def one_prefix_a_row(keys: pl.DataFrame) -> pl.DataFrame:
    """Where an aggregate and its parts give the same prefix, the narrowest stands."""
    breadth = pl.col("breadth")
    return (
        keys.with_columns(breadth=pl.col("code").list.len())
        .explode("code")
        .filter(breadth == breadth.min().over("country", "code", "start_date", "labels"))
        .drop("breadth")
    )


def _without_wildcards(table: Table, column: str) -> Table:
    cells = table.cells[column]
    return table.with_cells(
        column, cells.set(cells.str.contains(_EVERY_PRODUCT).fill_null(False), None)
    )


def _hts_codes(table: Table, column: str) -> pl.Series:
    table, spread = table.distinct(column)
    table.refuse_where(
        table.cells[column].str.contains(_RANGE).fill_null(False),
        column,
        "looks like a range of codes.",
        "Give each code a row, or put the range under products in a scenario file.",
    )
    # The published list of exemptions has one ten-digit code with two more zeros.
    table = table.with_cells(column, table.cells[column].str.replace(r"^(\d{10})00$", "${1}"))
    codes = _without_wildcards(table, column).hts_codes(column, allow_empty=True)
    return codes.fill_null("").gather(spread)
