"""Tables with named columns: find the header, leave out what is not data, read typed columns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal

import polars as pl

from transforms.errors import InputError
from warehouse.inputs import codes
from warehouse.inputs.dates import parse_dates
from warehouse.inputs.limits import quoted
from warehouse.inputs.numbers import (
    Marks,
    NumberStyle,
    Refuse,
    cell_error,
    column_letters,
    first_true,
)
from warehouse.inputs.source import Source

Columns = Mapping[str, Sequence[str | re.Pattern[str]]]
"""The reader's name for each column, and the headings it may have, the preferred one first.

Headings are compared as `fold` leaves them, and a pattern must match the whole folded heading.
"""

_MOST_TWINS = 4
_TOTAL = r"(?i)^((grand |sub-?)?totals?|sum):?$"
_NOTE = r"(?i)^((data )?sources?|(foot)?notes?|legend)\s*:|^#\s"
# Text that is a footnote if it stands alone in its row.
_PROSE = (
    r"(?i)^[#*\x{2020}\x{a9}]|^(\(\w\)|\[\w\]|\d/) |^(sources?|(foot)?notes?|legend)$"
    r"|\pL: |^(\S+\s+){2,}\S+\pL{2}\.$|^(\S+\s+){8,}"
)
_STARTS_WITH_CODE = r"^\d{2,}[\s.,;]"


@lru_cache(maxsize=8192)
def fold(heading: str) -> str:
    """A heading without case, spaces or punctuation: `CTY_CODE` and `Cty code` are `ctycode`."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def find_header(
    source: Source, required: Columns, optional: Columns | None = None, *, sheet: str | None = None
) -> "Header | None":
    """The first row, on any sheet, that has all required columns. Looks at previews only."""
    return next(find_headers(source, required, optional, sheet=sheet), None)


def find_headers(
    source: Source, required: Columns, optional: Columns | None = None, *, sheet: str | None = None
) -> Iterator["Header"]:
    """The header of each sheet that has one."""
    for name in source.sheet_names if sheet is None else [sheet]:
        for row, cells in enumerate(source.preview(name)):
            if len(match_columns(cells, required)) == len(required):
                positions = match_columns(cells, {**required, **(optional or {})})
                if positions:
                    yield Header(source, name, row, cells, positions)
                    break


def match_columns(cells: Sequence[str], columns: Columns) -> dict[str, int]:
    """The position in a row of each column that it has. No cell serves two columns."""
    free = dict(_headings(tuple(cells)))
    positions = {}
    for column, aliases in columns.items():
        for alias in aliases:
            if isinstance(alias, str):
                heading = fold(alias) if fold(alias) in free else None
            else:
                heading = next(filter(alias.fullmatch, free), None)
            if heading is not None:
                positions[column], *later = free.pop(heading)
                if later:
                    free[heading] = tuple(later)
                break
    return positions


@lru_cache(maxsize=4096)
def _headings(cells: tuple[str, ...]) -> dict[str, tuple[int, ...]]:
    """Each folded cell of a row, with its positions. Every reader asks about the same rows."""
    headings: dict[str, tuple[int, ...]] = {}
    for position, cell in enumerate(cells):
        could_name = cell.strip("0123456789.,-") or "1900" <= cell <= "2100"  # no other number
        if could_name and len(headings.get(heading := fold(cell), ())) < _MOST_TWINS:
            headings[heading] = (*headings.get(heading, ()), position)
    return headings


@dataclass(frozen=True)
class Header:
    """Where a table starts. For a list with no header, make one with `row=-1` and `cells=[]`."""

    source: Source
    sheet: str
    row: int
    cells: Sequence[str]
    positions: Mapping[str, int]
    ends_in_prose: bool = False  # so cells beyond the last heading are the rest of a sentence

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def heading(self, column: str) -> str:
        """The column's heading as the file spells it."""
        position = self.positions[column]
        return (self.cells[position] if self.cells else "") or column_letters(position)

    @property
    def title(self) -> str:
        """The text above the header."""
        above = self.source.preview(self.sheet)[: max(self.row, 0)]
        return "\n".join(" ".join(filter(None, row)) for row in above)

    def read(self, *, keep_totals: bool = False) -> "Table":
        """The rows beneath, less blank rows, footnotes, repeated headers and rows of `Total`."""
        style = NumberStyle(self.source.delimiter)
        return self._table(self.source.grid(self.sheet), 0, style, keep_totals)

    def batches(self, *, keep_totals: bool = False) -> Iterator["Table"]:
        """The same rows a part at a time, for files of any length."""
        style, rows_before = NumberStyle(self.source.delimiter), 0
        for piece in self.source.grid_pieces(self.sheet):
            yield self._table(piece, rows_before, style, keep_totals)
            rows_before += piece.height

    def _table(
        self, grid: pl.DataFrame, rows_before: int, style: NumberStyle, keep_totals: bool
    ) -> "Table":
        width = max(grid.width, len(self.cells), max(self.positions.values()) + 1)
        names = [f"c{position}" for position in range(width)]
        body = (
            grid.with_columns(pl.lit(None, pl.String).alias(name) for name in names[grid.width :])
            .with_row_index("row", offset=rows_before + 1)
            .filter(pl.col("row") > self.row + 1, self._is_data(names, keep_totals))
        )
        self._refuse_twin_headings(body)
        self._refuse_overflow(body, names)
        cells = body.select(**{name: f"c{position}" for name, position in self.positions.items()})
        return Table(self, cells, body["row"], style)

    def _is_data(self, names: list[str], keep_totals: bool) -> pl.Expr:
        first = pl.coalesce(names)
        is_alone = pl.sum_horizontal(pl.col(names).is_not_null()) == 1
        is_prose = first.str.contains(_PROSE) & ~first.str.contains(_STARTS_WITH_CODE)
        left_out = first.is_null() | first.str.contains(_NOTE) | (is_alone & is_prose)
        if not keep_totals:
            left_out |= first.str.contains(_TOTAL)
        if self.cells:
            left_out |= pl.all_horizontal(
                pl.col(f"c{position}").eq_missing(self.cells[position] or None)
                for position in self.positions.values()
            )
        return ~left_out

    def _refuse_twin_headings(self, body: pl.DataFrame) -> None:
        """Twins that agree are harmless: Census's API repeats the columns that a query filters."""
        headings = [cell.casefold() for cell in self.cells]
        for column, position in self.positions.items():
            twins = [
                body[f"c{other}"]
                for other, heading in enumerate(headings)
                if heading and heading == headings[position]
            ]
            if not all(twin.equals(twins[0]) for twin in twins[1:]):
                raise InputError(
                    self.source.name,
                    f"two columns are headed {quoted(self.heading(column))}.",
                    "Delete or rename the one that is not meant.",
                    place=f"sheet {self.sheet!r}, " * bool(self.sheet) + f"row {self.row + 1}",
                )

    def _refuse_overflow(self, body: pl.DataFrame, names: list[str]) -> None:
        """An unquoted 1,234 spills into the next cell, and would otherwise be read as 1."""
        if not self.cells or not self.source.delimiter:
            return
        headed = max(position for position, cell in enumerate(self.cells) if cell) + 1
        if self.ends_in_prose:
            body = body.filter(~pl.col(names[headed - 1]).fill_null("").str.contains(r"\pL\pL"))
        for position, name in enumerate(names[headed:], headed):
            if (index := first_true(body[name].is_not_null())) is not None:
                raise cell_error(
                    self.source.name,
                    self.sheet,
                    body["row"][index],
                    column_letters(position),
                    body[name][index],
                    "lies beyond the last heading, so the row's cells may have shifted.",
                    f"Put quotes around cells that hold {self.source.delimiter!r}, "
                    "or give the column a heading.",
                )


@dataclass(frozen=True)
class Table:
    """Text cells under the reader's column names; `rows` holds their row numbers in the file.

    Each accessor returns one value per row, and refuses an empty cell unless `allow_empty` is set.
    """

    header: Header
    cells: pl.DataFrame
    rows: pl.Series
    style: NumberStyle

    @classmethod
    def in_memory(cls, header: Header, cells: pl.DataFrame) -> "Table":
        """An API's records, numbered from 1 and with decimal points."""
        return cls(header, cells, pl.int_range(1, cells.height + 1, eager=True), NumberStyle(""))

    def __contains__(self, column: str) -> bool:
        return column in self.header

    def __len__(self) -> int:
        return self.cells.height

    def filter(self, keep: pl.Series) -> "Table":
        return replace(self, cells=self.cells.filter(keep), rows=self.rows.filter(keep))

    def distinct(self, column: str) -> tuple["Table", pl.Series]:
        """The first row with each of a column's cells, and the place of each row's among those."""
        cells = self.cells[column].fill_null("")
        first = cells.arg_unique().sort()
        firsts = replace(self, cells=self.cells.select(column)[first], rows=self.rows[first])
        return firsts, cells.cast(pl.Enum(cells[first])).to_physical().cast(pl.UInt32)

    def with_cells(self, column: str, cells: pl.Series) -> "Table":
        """The table with one column's text replaced, such as a code cut from its description."""
        return replace(self, cells=self.cells.with_columns(cells.alias(column)))

    def error(self, column: str, index: int, cause: str, remedy: str) -> InputError:
        """The error for one cell; `cause` continues a sentence that starts with its value."""
        header, value = self.header, self.cells[column][index]
        return cell_error(
            header.source.name,
            header.sheet,
            self.rows[index],
            header.heading(column),
            value,
            cause,
            remedy,
        )

    def refuse_where(self, bad: pl.Series, column: str, cause: str, remedy: str) -> None:
        if (index := first_true(bad)) is not None:
            raise self.error(column, index, cause, remedy)

    def text(self, column: str, *, allow_empty: bool = False) -> pl.Series:
        cells = self.cells[column]
        if not allow_empty:
            self.refuse_where(cells.is_null(), column, "is empty.", "Fill it in or delete the row.")
        return cells

    def numbers(self, column: str, *, marks: Marks | None = None) -> pl.Series:
        """Floats. `marks={"-": None, "": None}` reads a dash or an empty cell as missing."""
        return self.style.parse(self.cells[column], marks or {}, self._refuse(column)).alias(column)

    def rates(
        self,
        column: str,
        *,
        bare: Literal["percent", "fraction"] | None,
        marks: Marks | None = None,
    ) -> pl.Series:
        """Fractions. `25%` is 0.25; `bare` is the unit of other numbers, and None refuses them."""
        cells = self.cells[column]
        has_sign = cells.str.ends_with("%").fill_null(False)
        is_mark = cells.fill_null("").is_in(list(marks or {}))
        unsigned = cells.str.replace(r"(\d)\s*%$", "${1}")
        values = self.style.parse(unsigned, marks or {}, self._refuse(column))
        if bare is None:
            self.refuse_where(
                ~has_sign & ~is_mark & (values != 0),
                column,
                "could be a percentage or a fraction.",
                "Write it with a percent sign, such as 25%.",
            )
        if bare == "percent" and self.header.source.is_old_excel and (values.abs() <= 1).all():
            self.refuse_where(
                ~has_sign & ~is_mark & (values != 0),
                column,
                "may be formatted as a percentage, which cannot be seen in an .xls file.",
                "Save the file as xlsx or CSV.",
            )
        in_percent = ~is_mark if bare == "percent" else has_sign
        return (values / 100).zip_with(in_percent, values).alias(column)

    def codes(self, column: str, *, allow_empty: bool = False) -> pl.Series:
        """Codes of any form, without what a spreadsheet adds to them (`336111.0`)."""
        return codes.bare_codes(self.text(column, allow_empty=allow_empty), self._refuse(column))

    def digit_codes(self, column: str, width: int, *, allow_empty: bool = False) -> pl.Series:
        """Codes of `width` digits, with lost leading zeros put back."""
        cells = self.text(column, allow_empty=allow_empty)
        return codes.digit_codes(cells, width, self._refuse(column))

    def hts_codes(self, column: str, *, allow_empty: bool = False) -> pl.Series:
        """HTS codes as 2, 4, 6, 8 or 10 digits, without dots and with their leading zero."""
        return codes.hts_codes(self.text(column, allow_empty=allow_empty), self._refuse(column))

    def dates(self, column: str, *, allow_empty: bool = False) -> pl.Series:
        return parse_dates(self.text(column, allow_empty=allow_empty), self._refuse(column))

    def months(self, column: str, *, allow_empty: bool = False) -> pl.Series:
        """The first day of the month, from `2024-03`, `2024M03`, `Mar-24` or a date."""
        cells = self.text(column, allow_empty=allow_empty)
        return parse_dates(cells, self._refuse(column), monthly=True)

    def years(self, column: str) -> pl.Series:
        text = self.codes(column)
        is_year = text.str.contains("^(19|20|21)[0-9]{2}$")
        self.refuse_where(~is_year, column, "is not a year.", "Write it with four digits.")
        return text.cast(pl.Int32)

    def _refuse(self, column: str) -> Refuse:
        return partial(self.error, column)
