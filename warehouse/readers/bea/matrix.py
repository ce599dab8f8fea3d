"""Reads one sheet of a Use, Make or Import matrix."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from warehouse.inputs.numbers import column_letters, to_numbers
from warehouse.inputs.source import Source
from warehouse.readers.bea.sheet import (
    ZERO_MARKS,
    Sheet,
    is_code,
    sheet_error,
    title_above,
    year_of,
)

_KIND_OF_TITLE = {
    "use": r"\buse (table|of commodities)",
    "make": r"\bmake (table|of commodities)",
    "import": r"\bimport matri",
    "supply": r"\bsupply (table|of commodities)",
}
_TOTAL_CODE = re.compile(r"T0\d\d")


@dataclass(frozen=True)
class MatrixHeader:
    kind: str
    title: str
    code_row: int

    @property
    def redefinition(self) -> str | None:
        state = re.search(r"(after|before) redefinition", self.title.casefold())
        return state[1] if state else None


def find_matrix(source: Source, sheet: str) -> MatrixHeader | None:
    """The first row that is mostly BEA codes, if the title above it names one of the tables."""
    for position, row in enumerate(source.preview(sheet)):
        filled = [cell for cell in row if cell]
        codes = [cell for cell in filled if is_code(cell)]
        # A row of years, as on the import reconciliation sheet, has no letters.
        if len(codes) > max(4, len(filled) / 2) and not "".join(codes).isdigit():
            title = title_above(source, sheet, position)
            for kind, pattern in _KIND_OF_TITLE.items():
                if re.search(pattern, title.strip().partition("\n")[0].casefold()):
                    return MatrixHeader(kind, title.strip(), position)
            break
    return None


def unused_because(source: Source, sheet: str, header: MatrixHeader) -> str | None:
    """Why the model has no use for a table that BEA offers beside those it needs."""
    heading = header.title.partition("\n")[0].casefold()
    if "purchaser" in heading and header.redefinition:
        return "A table at purchasers' prices; the model uses producers' prices."
    if header.kind == "supply" or (header.kind == "use" and not header.redefinition):
        return (
            "A table of BEA's supply-use framework, at purchasers' prices or basic prices; "
            "the model needs the make-use tables at producers' prices."
        )
    if re.search("sector|underlying", heading) or "31G" in source.preview(sheet)[header.code_row]:
        return "A table at the sector or underlying level; the model uses summary and detail."
    return None


def read_matrix(source: Source, sheet: str, header: MatrixHeader) -> Sheet:
    if header.redefinition is None:
        raise sheet_error(source, sheet, "its title says neither before nor after redefinitions.")
    grid, preview = source.grid(sheet), source.preview(sheet)
    code_row = preview[header.code_row]
    first_value = next(position for position, cell in enumerate(code_row) if is_code(cell))
    # Summary sheets put the names under the codes, and detail sheets above them.
    below = preview[header.code_row + 1 :][:1]
    names_below = bool(below) and any(letter.isalpha() for letter in below[0][first_value])
    first_row = header.code_row + 1 + names_below
    names = preview[header.code_row + (1 if names_below else -1)]

    body = grid[first_row:]
    stubs = [column for column in body[:, :first_value] if column.is_not_null().any()]
    if len(stubs) < 2:
        raise sheet_error(source, sheet, "its rows have no column of codes and of names.")
    values = body[:, first_value:]
    is_filled = pl.concat(values.get_columns()).is_not_null().to_numpy().reshape(values.shape[::-1])
    row_labels = list(zip(stubs[0], stubs[1], is_filled.max(axis=0), strict=True))
    headings = code_row[first_value:], names[first_value:]
    column_labels = list(zip(*headings, is_filled.max(axis=1), strict=True))
    rows = _coded(source, sheet, row_labels, [f"row {first_row + 1 + i}" for i in range(len(body))])
    places = [f"column {column_letters(first_value + i)}" for i in range(values.width)]
    columns = _coded(source, sheet, column_labels, places)

    numbers = to_numbers(
        values[list(rows), list(columns)],
        source,
        marks=ZERO_MARKS,
        rows=[first_row + row for row in rows],
        sheet=sheet,
    ).to_numpy()
    labels = pl.DataFrame(
        [("row", *label) for label in rows.values()]
        + [("column", *label) for label in columns.values()],
        schema=["axis", "code", "name"],
        orient="row",
    )
    row_index, column_index = np.nonzero(numbers)
    cells = pl.DataFrame(
        {
            "row_code": labels["code"].gather(row_index),
            "column_code": labels["code"].gather(column_index + len(rows)),
            "value_musd": numbers[row_index, column_index],
        }
    ).with_columns(measure=pl.lit(header.kind))
    year = year_of(source, sheet, header.title)
    return Sheet(header.kind, year, header.redefinition, cells, labels)


def _coded(
    source: Source,
    sheet: str,
    labels: Sequence[tuple[str | None, str | None, bool]],
    places: Sequence[str],
) -> dict[int, tuple[str, str]]:
    """Code and name by position, for the rows or columns that are neither totals nor notes."""
    coded = {}
    for position, (code, name, has_values) in enumerate(labels):
        if code and is_code(code):
            if not _TOTAL_CODE.fullmatch(code):
                coded[position] = (code, re.sub(r"\s*(/\d/|\[\d\])$", "", name or code))
        elif has_values and not re.match(r"(?i)(total|sum of)\b", name or ""):
            cause = f"{places[position]} holds values, but {code or ''!r} is not a BEA code."
            raise sheet_error(source, sheet, cause)
    if not coded:
        raise sheet_error(source, sheet, "it holds no values under its header.")
    [(code, count)] = Counter(code for code, _ in coded.values()).most_common(1)
    if count > 1:
        raise sheet_error(source, sheet, f"the code {code} stands {count} times.")
    return coded
