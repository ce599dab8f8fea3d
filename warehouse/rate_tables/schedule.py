"""USITC's Harmonized Tariff Schedule, in which a line's meaning depends on the lines above it."""

import re

import polars as pl

from warehouse.inputs.source import Source
from warehouse.inputs.table import Columns, Header, Table, find_header

_COLUMNS: Columns = {
    "hts": ["hts number", "htsno"],
    "indent": ["indent"],
    "description": ["description"],
    "general": ["general rate of duty", "general"],
}
_LEGAL_DIGITS = 8  # duties are set at eight digits; the last two are statistical


def find_schedule(source: Source, sheet: str | None = None) -> Header | None:
    return find_header(source, _COLUMNS, sheet=sheet)


def tariff_lines(schedule: Header) -> tuple[pl.Series, str]:
    """The rows that set a duty, and an account of the others.

    A ten-digit line without a rate is covered by the eight-digit line above it.
    """
    table = schedule.read()
    code, has_rate = _codes(table).fill_null(""), table.cells["general"].is_not_null()
    is_special = code.str.contains("^9[89]")
    is_heading = (code == "") | ((code.str.len_bytes() < _LEGAL_DIGITS) & ~has_rate)
    inherits = ~has_rate & code.str.head(_LEGAL_DIGITS).is_in(code.filter(has_rate).to_list())
    account = f"{is_special.sum():,} rows of chapters 98 and 99 left out" * bool(is_special.any())
    return table.rows.filter(~(is_special | is_heading | inherits)), account


def descriptions(schedule: Header) -> pl.DataFrame:
    """Each code of chapters 1 to 97 with its own words and those of the lines it stands under."""
    table = schedule.read()
    above: list[tuple[float, str]] = []
    rows = []
    indents = table.numbers("indent", marks={"": 0})
    for code, indent, text in zip(_codes(table), indents, table.cells["description"], strict=True):
        words = " ".join(re.sub("</?[a-z]+ ?/?>", "", text or "").split()).removesuffix(":")
        above = [each for each in above if each[0] < indent]
        if code and code < "98":
            rows.append((code, words, " > ".join(heading for _, heading in above)))
        above.append((indent, words))
    schema = dict.fromkeys(["hts_code", "description", "headings"], pl.String)
    return pl.DataFrame(rows, schema, orient="row").unique("hts_code", maintain_order=True)


def _codes(table: Table) -> pl.Series:
    return table.hts_codes("hts", allow_empty=True)
