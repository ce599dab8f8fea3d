"""Text cells to numbers. A cell that is no number is refused, unless it is a stated mark."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from transforms.errors import InputError
from warehouse.inputs.limits import quoted
from warehouse.inputs.source import Source

Marks = Mapping[str, float | None]
"""What a publisher's marks mean: a number, or None for missing. The key "" is the empty cell."""

Refuse = Callable[[int, str, str], InputError]
"""Makes the error for the cell at an index, from the cause and the remedy."""

_EXPONENT = r"([eE][+-]?\d+)?"
_WITH_POINT = rf"^[+-]?((\d+|[1-9]\d{{0,2}}([, ']\d{{3}})+)(\.\d*)?|\.\d+){_EXPONENT}$"
_WITH_COMMA = rf"^[+-]?((\d+|[1-9]\d{{0,2}}([. ']\d{{3}})+)(,\d*)?|,\d+){_EXPONENT}$"
# The separators that leave "1,234" or "1.234" in doubt, by what divides the file's cells.
_DOUBTFUL = {";": "[.,]", "\t": ",", "|": ","}


@dataclass
class NumberStyle:
    """A file's decimal mark, learnt from the first cells that show it and then held to."""

    delimiter: str
    decimal_mark: str = ""

    def parse(self, cells: pl.Series, marks: Marks, refuse: Refuse) -> pl.Series:
        text = cells.cast(pl.String).fill_null("")
        is_mark = text.is_in(list(marks))
        values = text.cast(pl.Float64, strict=False)
        may_be_grouped = (self.delimiter == ";" or self.decimal_mark == ",") and bool(
            text.str.contains(".", literal=True).any()
        )
        if may_be_grouped or (values.is_null() & ~is_mark).any():
            values = self._parse_formatted(text.set(is_mark, None), refuse)
        if (index := first_true(~is_mark & ~values.is_finite().fill_null(False))) is not None:
            known = ", ".join(repr(mark) for mark in marks if mark)
            raise refuse(
                index,
                "is not a number." if text[index] else "is empty.",
                "Put the number there" + (f", or one of the marks {known}." if known else "."),
            )
        if is_mark.any():
            meanings = text.replace_strict(dict(marks), default=None, return_dtype=pl.Float64)
            values = meanings.zip_with(is_mark, values)
        return values

    def _parse_formatted(self, text: pl.Series, refuse: Refuse) -> pl.Series:
        text = text.str.replace_many(
            ["\u2212", "\u00a0", "\u202f", "\u2009", "\u2019"], ["-", " ", " ", " ", "'"]
        ).str.replace(r"^(-?)\$ *", "${1}")
        with_point, with_comma = text.str.contains(_WITH_POINT), text.str.contains(_WITH_COMMA)
        shows = {".": with_point & ~with_comma, ",": with_comma & ~with_point}
        if not self.decimal_mark and (shows["."].any() or shows[","].any()):
            self.decimal_mark = max(shows, key=lambda mark: shows[mark].sum())
        if self.decimal_mark:
            other = "," if self.decimal_mark == "." else "."
            if (index := first_true(shows[other])) is not None:
                raise refuse(
                    index,
                    f"does not fit the other numbers, whose decimal mark is {self.decimal_mark!r}.",
                    "Write all numbers in one way.",
                )
        elif self.delimiter in _DOUBTFUL:
            doubtful = with_point & text.str.contains(_DOUBTFUL[self.delimiter])
            if (index := first_true(doubtful)) is not None:
                raise refuse(
                    index,
                    "could have a decimal mark or a thousands separator, and no cell shows which.",
                    "Save the file as xlsx, or as comma-separated CSV with decimal points.",
                )
        if self.decimal_mark == ",":
            plain = text.set(~with_comma.fill_null(False), None).str.replace_all("[. ']", "")
            return plain.str.replace(",", ".").cast(pl.Float64, strict=False)
        plain = text.set(~with_point.fill_null(False), None).str.replace_all("[, ']", "")
        return plain.cast(pl.Float64, strict=False)


def to_numbers(
    cells: pl.DataFrame,
    source: Source,
    *,
    marks: Marks,
    rows: Sequence[int],
    sheet: str = "",
) -> pl.DataFrame:
    """A block cut from `source.grid(sheet)` as floats, for one column or a whole matrix.

    `rows` gives the position in the grid (from 0) of each row of the block. Columns that keep the
    grid's names are shown in messages by their spreadsheet letters, and others by their names.
    """
    if cells.is_empty():
        return cells.cast(pl.Float64)
    flat = pl.concat([column.cast(pl.String) for column in cells], rechunk=True)

    def refuse(index: int, cause: str, remedy: str) -> InputError:
        column, row = divmod(index, cells.height)
        name = cells.columns[column]
        label = column_letters(int(name[1:])) if name[0] == "c" and name[1:].isdigit() else name
        return cell_error(source.name, sheet, rows[row] + 1, label, flat[index], cause, remedy)

    values = NumberStyle(source.delimiter).parse(flat, marks, refuse)
    return pl.DataFrame(
        [
            values.slice(position * cells.height, cells.height).alias(name)
            for position, name in enumerate(cells.columns)
        ]
    )


def cell_error(
    file: str, sheet: str, row: int, column: str, value: str | None, cause: str, remedy: str
) -> InputError:
    """The error for one cell; `cause` continues a sentence that starts with the cell's value."""
    place = (f"sheet {sheet!r}, " if sheet else "") + f"row {row}, column {column[:80]}"
    subject = quoted(value) if value else "the cell"
    return InputError(file, f"{subject} {cause}", remedy, place=place)


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column: 0 is A, 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def first_true(mask: pl.Series) -> int | None:
    return int(mask.arg_true()[0]) if mask.any() else None
