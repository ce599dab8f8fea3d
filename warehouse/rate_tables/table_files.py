"""Reads a product list, rate table or share table from a file, in any form that users hold."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from transforms.errors import InputError
from warehouse.inputs.limits import past_limit
from warehouse.inputs.source import Source
from warehouse.inputs.table import Table
from warehouse.rate_tables.duties import FOOTNOTE_MARK, FREE
from warehouse.rate_tables.schedule import find_schedule, tariff_lines
from warehouse.rate_tables.table_headings import (
    CODE_COLUMNS,
    find_table,
    is_like_a_value,
    is_usual_value,
    note_on_unread,
    other_columns,
)
from warehouse.rate_tables.tables import ALWAYS, FOREVER, MAX_TABLE_ROWS, CodeTable, value_column

_EVERY_PRODUCT = r"(?i)^(all|\*|other|_t|dtotal)$"  # the last two are the OECD's
_RANGE = r"^\d{4}(\.?\d\d)*-\d{4}(\.?\d\d)*$"


@dataclass(frozen=True)
class TableFile:
    """`keys` has a row for each of the file's; `values` holds its columns of numbers by heading."""

    name: str
    system: str
    keys: pl.DataFrame  # row_number, country, code, start_date, end_date, labels
    values: dict[str, pl.DataFrame]  # value, is_percent, written
    default_column: str
    note: str

    def code_table(self, column: str | None) -> CodeTable:
        heading = value_column(self.name, column, self.default_column, list(self.values))
        values = self.values.get(heading, no_values(len(self.keys)))
        spellings, country = _factorised(self.keys["country"])
        label_sets, label = _factorised(self.keys["labels"])
        numbers = self.keys.select(
            row=pl.col("row_number"),
            prefix=pl.col("code").cast(pl.Int64, strict=False).fill_null(0),
            digits=pl.col("code").str.len_bytes(),
            start=pl.col("start_date").cast(pl.Int64).fill_null(ALWAYS),
            end=pl.col("end_date").cast(pl.Int64).fill_null(FOREVER),
        ).cast(pl.Int64)
        arrays: dict[str, Any] = {each.name: each.to_numpy() for each in numbers}
        return CodeTable(
            self.name,
            self.system,
            heading,
            spellings,
            label_sets,
            country=country,
            label=label,
            value=values["value"].fill_null(np.nan).to_numpy(),
            is_percent=values["is_percent"].to_numpy(),
            written=dict(values.select(numbers["row"], "written").drop_nulls().iter_rows()),
            notes=(self.note,) if self.note else (),
            **arrays,
        )


def no_values(count: int) -> pl.DataFrame:
    return pl.select(
        value=pl.repeat(None, count, dtype=pl.Float64),
        is_percent=False,
        written=pl.lit(None, pl.String),
    )


def read_table_file(source: Source) -> TableFile:
    header = find_table(source)
    if header is None:
        raise InputError(
            source.name,
            "this is neither a scenario in TOML nor a table by country or product.",
            "A table needs a header row with columns such as country, hts and rate.",
        )
    system = next((each for each in CODE_COLUMNS if each in header), "hts")
    others = other_columns(header)
    table = replace(
        header,
        positions={**header.positions, **_prefixed(others)},
        ends_in_prose=bool(
            header.cells and re.search("(?i)note|descr|comment", [*filter(None, header.cells)][-1])
        ),
    ).read()
    account = ""
    if schedule := find_schedule(source):
        rows, account = tariff_lines(schedule)
        table = table.filter(table.rows.is_in(rows.to_list()))
    if not len(table):
        raise InputError(source.name, "it has headings but no rows.", "Add rows or remove it.")
    if len(table) > MAX_TABLE_ROWS:
        raise past_limit(source.name, MAX_TABLE_ROWS, "rows")
    _require_one_system(table, system)
    default, values = _values(table, list(others))
    labels = [name for name in others if not (name in values and is_like_a_value(name))]
    if schedule:
        default, labels = schedule.heading("general"), []
        values = {default: _numbers(table, f":{default}")}
    note = f"{source.name}: {account}." if account else note_on_unread(header, labels)
    for key in ("country", "country_code"):
        if key in table:
            labels.append(table.header.heading(key))
            table = table.with_cells(f":{labels[-1]}", table.cells[key])
    keys = pl.DataFrame({"row_number": table.rows}).with_columns(
        country=_countries(table),
        code=_hts_codes(table) if system == "hts" else _industry_codes(table, system),
        start_date=_dates(table, "start"),
        end_date=_dates(table, "end"),
        labels=_as_json(table, labels),
    )
    if "end" in table:
        is_reversed = (keys["end_date"] < keys["start_date"]).fill_null(False)
        table.refuse_where(is_reversed, "end", "is before the row's start.", "Correct the dates.")
    if system != "hts":
        keys, kept = _one_prefix_a_row(keys)
        values = {heading: frame[kept] for heading, frame in values.items()}
    return TableFile(source.name, system, keys, values, default, note)


def _prefixed(columns: dict[str, int]) -> dict[str, int]:
    """Users' headings, kept apart from the names that this module and Polars give a meaning."""
    return {f":{heading}": position for heading, position in columns.items()}


def _values(table: Table, others: list[str]) -> tuple[str, dict[str, pl.DataFrame]]:
    """The default column's heading, and every column that could hold a rate or share."""
    alike = [heading for heading in others if is_like_a_value(heading)]
    usual = [heading for heading in alike if is_usual_value(heading)]
    values = {}
    for heading in alike or others:
        cells = table.cells[f":{heading}"]
        unsigned = table.with_cells(cells.name, cells.str.replace(r"(\d)\s*%$", "${1}"))
        try:
            numbers = unsigned.numbers(cells.name, marks={"": None})
        except InputError:
            if heading in usual or (
                [heading] == alike and cells.str.contains(r"^[\d.,% ]+$").any()
            ):
                raise
            continue
        values[heading] = pl.select(
            value=numbers,
            is_percent=cells.str.ends_with("%").fill_null(False),
            written=pl.lit(None, pl.String),
        )
    candidates = usual or [heading for heading in alike if heading in values]
    return candidates[0] if len(candidates) == 1 else "", values


def _numbers(table: Table, column: str) -> pl.DataFrame:
    cells = table.cells[column]
    plain = cells.str.replace(FOOTNOTE_MARK, "").str.replace(FREE, "0%")
    value = plain.str.replace(r"\s*%$", "").cast(pl.Float64, strict=False)
    is_plain = value.is_not_null() & ~cells.str.contains(FOOTNOTE_MARK)
    return pl.select(
        value=value,
        is_percent=plain.str.ends_with("%").fill_null(False),
        written=pl.when(~is_plain).then(cells),
    )


def _countries(table: Table) -> pl.Expr:
    """The code where it is well formed, since names vary more, and else the name."""
    code, name = (
        pl.lit(table.codes(key, allow_empty=True) if key in table else None, pl.String)
        for key in ("country_code", "country")
    )
    is_code = code.str.contains(r"^(\d{1,4}|[A-Za-z]{2,3})$")
    return pl.coalesce(pl.when(is_code).then(code), name, code, pl.lit(""))


def _without_wildcards(table: Table, column: str) -> Table:
    cells = table.cells[column]
    return table.with_cells(
        column, cells.set(cells.str.contains(_EVERY_PRODUCT).fill_null(False), None)
    )


def _require_one_system(table: Table, system: str) -> None:
    """A row with a code of another system alone would cover every product."""
    for other in (each for each in CODE_COLUMNS if each in table and each != system):
        has_own, has_other = (
            _without_wildcards(table, each).cells[each].fill_null("") != ""
            for each in (system, other)
        )
        table.refuse_where(
            has_other & ~has_own,
            other,
            f"is the row's only code, but the table goes by its column {system}.",
            "Put each kind of code in a table of its own.",
        )


def _hts_codes(table: Table) -> pl.Series | pl.Expr:
    if "hts" not in table:
        return pl.lit("")
    table.refuse_where(
        table.cells["hts"].str.contains(_RANGE).fill_null(False),
        "hts",
        "looks like a range of codes.",
        "Give each code a row, or put the range under products in a scenario file.",
    )
    # The published list of exemptions has one ten-digit code with two more zeros.
    table = table.with_cells("hts", table.cells["hts"].str.replace(r"^(\d{10})00$", "${1}"))
    return _without_wildcards(table, "hts").hts_codes("hts", allow_empty=True).fill_null("")


def _industry_codes(table: Table, system: str) -> pl.Series:
    """For each row, the prefixes that its code stands for."""
    cells = _without_wildcards(table, system).codes(system, allow_empty=True).fill_null("")
    prefixes = {cell: _prefixes(cell, system) for cell in cells.unique()}
    table.refuse_where(
        cells.is_in([cell for cell, found in prefixes.items() if not found]),
        system,
        f"is not a code of {system.upper()}.",
        "Write it as 336 or 31-33." if system == "naics" else "Write it as 26, C26 or C10T12.",
    )
    return pl.Series([prefixes[cell] for cell in cells], dtype=pl.List(pl.String))


def _prefixes(code: str, system: str) -> list[str]:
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


def _one_prefix_a_row(keys: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
    """Where an aggregate and its parts give the same prefix, the narrowest stands."""
    breadth = pl.col("breadth")
    rows = (
        keys.with_row_index("kept")
        .with_columns(breadth=pl.col("code").list.len())
        .explode("code")
        .filter(breadth == breadth.min().over("country", "code", "start_date"))
    )
    return rows.drop("kept", "breadth"), rows["kept"]


def _dates(table: Table, column: str) -> pl.Series | pl.Expr:
    if column not in table:
        return pl.lit(None, pl.Date)
    cells = table.cells[column].replace("NA", None)
    return table.with_cells(column, cells).dates(column, allow_empty=True)


def _as_json(table: Table, headings: list[str]) -> pl.Series | pl.Expr:
    if not headings:
        return pl.lit("{}")
    cells = pl.DataFrame([table.cells[f":{heading}"].alias(heading) for heading in headings])
    return cells.to_struct().struct.json_encode()


def _factorised(cells: pl.Series) -> tuple[list[str], np.ndarray]:
    distinct = cells.unique(maintain_order=True)
    return distinct.to_list(), cells.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64).to_numpy()
