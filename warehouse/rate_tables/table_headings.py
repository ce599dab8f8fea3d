"""Tells from its headings what each column of a list, rate table or share table holds."""

import re
from dataclasses import replace

from transforms.errors import InputError, did_you_mean
from warehouse.inputs.codes import HTS_HEADINGS
from warehouse.inputs.source import Source
from warehouse.inputs.table import Columns, Header, find_header, fold

CODE_COLUMNS: Columns = {
    "hts": [
        *(heading for heading in HTS_HEADINGS if heading not in ("commodity", "commodity code")),
        "hts prefix", "htsus", "htsus subheading", "hts subheading", "subheading", "tariff code",
        "tariff line", "htsno",
    ],
    "naics": [re.compile(r"naics\d*(code|prefix)?")],
    "isic": [re.compile(r"isic(rev)?4?(code)?"), "activity"],
}  # fmt: skip
_KEY_COLUMNS: Columns = {
    "country_code": ["cty_code", "country_code", "iso3", "iso2", "iso", "ref_area", "partner iso3"],
    "country": [
        "country", "country_name", "cty_name", "partner", "origin", "exporter", "country_group",
    ],
    "start": [
        "date", "start", "start_date", "effective_date", "effective_mdate", "effective",
        "valid_from", "effective_date_start",
    ],
    "end": ["end", "end_date", "valid_until", "expiry_date", "effective_date_end"],
}  # fmt: skip
_USUAL_VALUE = re.compile(
    r"((tariff|duty)?rate|tariff|share|(usmca|us|uscontent)share|uscontent|obsvalue)"
    "(pct|percent)?"
)
_LIKE_A_VALUE = re.compile("rate|tariff|duty|share|content")
_LIKE_A_DATE = re.compile("^(from|to|since)$|date$|until|expir|effectivefrom|effectiveto")
_BARE_CODE = re.compile(r"""['="]*\d{3,4}([., ]?\d\d?){0,3}"?|\d\.\d+[eE]\+?\d+""")


def find_table(source: Source) -> Header | None:
    """The header of a table by product or country, or the start of a bare list of HTS codes."""
    optional = {**_KEY_COLUMNS, **CODE_COLUMNS}
    found = [
        find_header(source, {key: optional[key]}, optional)
        for key in (*CODE_COLUMNS, "country", "country_code")
    ]
    # A title may be the word Country alone; a header names more.
    if headers := [each for each in found if each]:
        return max(headers, key=lambda each: (len(each.positions), -each.row))
    if header := find_header(source, {"usual": [_USUAL_VALUE]}, _KEY_COLUMNS):
        return replace(
            header, positions={key: at for key, at in header.positions.items() if key != "usual"}
        )
    for sheet in source.sheet_names[:1]:
        rows = [row for row in source.preview(sheet) if any(row) and not row[0].startswith("#")]
        # Chapters prove nothing: any two-digit number looks like one.
        codes = [row[0] for row in rows if not re.fullmatch(r"\d\d", row[0])]
        if (
            codes
            and all(map(_BARE_CODE.fullmatch, codes))
            and not any(any(row[1:]) for row in rows)
        ):
            return Header(source, sheet, -1, [], {"hts": 0})
    return None


def value_headings(header: Header) -> list[str]:
    return [cell for cell in other_columns(header) if is_like_a_value(cell)]


def other_columns(header: Header) -> dict[str, int]:
    taken = {header.cells[position] for position in header.positions.values() if header.cells}
    return {
        cell: position for position, cell in enumerate(header.cells) if cell and cell not in taken
    }


def is_like_a_value(heading: str) -> bool:
    return bool(_LIKE_A_VALUE.search(fold(heading)) or is_usual_value(heading))


def is_usual_value(heading: str) -> bool:
    return bool(_USUAL_VALUE.fullmatch(fold(heading)))


def note_on_unread(header: Header, labels: list[str]) -> str:
    """What to say of columns that look as if they should narrow a row, and do not."""
    return " ".join(filter(None, [_unnamed_keys(header, labels), _unnamed_dates(header, labels)]))


def _unnamed_keys(header: Header, labels: list[str]) -> str:
    """A heading that was not recognised would widen every row to all countries or all products."""
    lacking = {
        "country": "country" not in header and "country_code" not in header,
        "hts": not any(system in header for system in CODE_COLUMNS),
    }
    for key in (key for key, lacks in lacking.items() if lacks):
        for heading in labels:
            means_product = key == "hts" and re.match("product|commodity|code$", fold(heading))
            if means_product or did_you_mean(heading, [key]):
                raise InputError(
                    header.source.name,
                    f"it has a column {heading!r} but none headed {key!r}.",
                    f"Head it {key} if that is meant; otherwise delete it.",
                )
    if not (labels and any(lacking.values()) and value_headings(header)):
        return ""
    absent = " or ".join(key for key, lacks in lacking.items() if lacks)
    return (
        f"{header.source.name} has no {absent} column, so each row covers all. "
        f"Columns not used: {', '.join(labels)}."
    )


def _unnamed_dates(header: Header, labels: list[str]) -> str:
    if unread := [heading for heading in labels if _LIKE_A_DATE.search(fold(heading))]:
        return (
            f"{header.source.name}: only columns headed start and end date a row, "
            f"not {', '.join(unread)}."
        )
    return ""
