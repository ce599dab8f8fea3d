"""Product lists, rate tables and share tables, and the scenarios in the folder `scenarios`."""

import re

import polars as pl

from transforms.table import Table
from warehouse.inputs.source import Source
from warehouse.inputs.table import Header, find_header, fold, match_columns
from warehouse.rate_tables.files import (
    MAX_SCENARIO_BYTES,
    is_scenario_file,
    name_of_file,
    parse_scenario,
)
from warehouse.rate_tables.schedule import descriptions, find_schedule
from warehouse.rate_tables.table_files import no_values, read_table_file
from warehouse.rate_tables.table_headings import CODE_COLUMNS, find_table, value_headings
from warehouse.rate_tables.tables import is_share_heading
from warehouse.readers import Reading, reader
from warehouse.readers.trade.layouts import VALUES

SCENARIO_FILE = Table(
    "raw.scenario_file",
    "One row per TOML file in the data folder's scenarios.",
    ["source_file", "definition text: The file's text."],
    key=["source_file"],
    needs="a TOML file in the data folder's scenarios",
)
_NEEDS = "a product list, rate table or share table"
POLICY_TABLE = Table(
    "raw.policy_table",
    "One row per product list, rate table or share table that a scenario can name.",
    [
        "source_file",
        "known_as text: The published list whose headings it has, or empty.",
        "code_system text: hts, naics or isic.",
        "default_column text: Heading of its rate or share, or empty if no one column is that.",
        "value_columns text: Headings of its columns of numbers, one a line.",
        "is_scenario boolean: Whether it is a rate table in the folder scenarios.",
        "note text: What a result that uses it should say, or empty.",
    ],
    key=["source_file"],
    needs=_NEEDS,
)
POLICY_ROW = Table(
    "raw.policy_row",
    "One row per row of such a list or table and column of numbers.",
    [
        "source_file",
        "row_number integer: Row in the file.",
        "country text: As the file spells it; empty for all.",
        "code text: Product code or prefix, without dots; empty for all.",
        "start_date date null: First day in force.",
        "end_date date null: Last day in force.",
        "labels text: The row's other cells, as JSON.",
        "value_column text: Heading of the number; empty in a plain list.",
        "value double null: The number as written.",
        "is_percent boolean: Whether it had a percent sign.",
        "written text null: The cell, if it is more than a number.",
    ],
    needs=_NEEDS,
)
HTS_DESCRIPTION = Table(
    "raw.hts_description",
    "One row per edition of USITC's tariff schedule and code in its chapters 1 to 97.",
    [
        "source_file",
        "hts_code text: 4, 6, 8 or 10 digits.",
        "description text: The line's own words, which may be just Other.",
        "headings text: Those of the lines that it stands under, broadest first, joined by >.",
    ],
    key=["source_file", "hts_code"],
    needs="USITC's Harmonized Tariff Schedule",
)
_FOLDER = "scenarios/"
_KNOWN_HEADINGS = {
    "s301_product_lists": {"hts8", "list", "ch99code"},
    "s232_derivative_products": {"htsprefix", "derivativetype"},
    "usmca_product_shares": {"usmcashare"},
    "us_content": {"uscontent"},
}


@reader(rank=5)
def read_scenario_folder(source: Source) -> Reading | None:
    """Whatever lies there, notes aside, is for scenarios, so a file of no known kind fails."""
    name = source.name.casefold()
    if not name.startswith(_FOLDER):
        return None
    if name.endswith(".md") or name_of_file(name) in ("readme", "notes"):
        return Reading("notes")
    if not is_scenario_file(name, source.head_text):
        return _read_table(source, find_table(source))
    with source.open() as stream:
        parse_scenario(stream.read(MAX_SCENARIO_BYTES + 1), source.name)
    return Reading("scenario", {SCENARIO_FILE: pl.DataFrame({"definition": [source.text()]})})


@reader(rank=44)
def read_shares_by_tariff_line(source: Source) -> Reading | None:
    """Asked before concordances, for which a table that also gives NAICS codes would pass."""
    if find_header(source, {"hts": CODE_COLUMNS["hts"], "share": [re.compile(".+share")]}):
        return _read_table(source, find_table(source))
    return None


@reader(rank=90)
def read_policy_table(source: Source) -> Reading | None:
    """Elsewhere a table must be a list of HTS codes, or have a column like a rate or share."""
    header = find_table(source)
    if header is None or match_columns(header.cells, VALUES):
        return None
    has_country = "country" in header or "country_code" in header
    has_code = any(system in header for system in CODE_COLUMNS)
    headings = " ".join(map(fold, value_headings(header)))
    is_rates = has_country and ("tariff" in headings or headings in ("rate", "share", "uscontent"))
    is_bare_list = not header.cells and not _are_years(source, header)
    is_list = (
        "hts" in header
        and (not has_country or "start" in header)
        and (bool(header.cells) or is_bare_list)
    )
    if (
        is_list
        or is_rates
        or (has_code and headings and (has_country or headings in ("rate", "share")))
    ):
        return _read_table(source, header)
    return None


def _are_years(source: Source, header: Header) -> bool:
    cells = [row[0] for row in source.preview(header.sheet) if row[0]]
    return all(len(cell) == 4 and "1900" <= cell <= "2100" for cell in cells)


def _read_table(source: Source, header: Header | None) -> Reading:
    table = read_table_file(source)
    assert header is not None
    headings = {fold(cell) for cell in header.cells}
    kind = "rate_table" if value_headings(header) else "product_list"
    is_in_folder = source.name.casefold().startswith(_FOLDER)
    if is_in_folder and (table.values or "country" in header or "country_code" in header):
        kind = "rate_table"  # so that one whose rates cannot be found fails
    if is_share_heading(table.default_column):
        kind = "share_table"
    description = {
        "known_as": next((name for name, own in _KNOWN_HEADINGS.items() if own <= headings), ""),
        "code_system": table.system,
        "default_column": table.default_column,
        "value_columns": "\n".join(table.values),
        "is_scenario": is_in_folder and kind == "rate_table",
        "note": table.note,
    }
    rows = (
        table.keys.hstack(values).with_columns(value_column=pl.lit(heading))
        for heading, values in (table.values or {"": no_values(len(table.keys))}).items()
    )
    if schedule := find_schedule(source):
        return Reading(
            "tariff_schedule",
            {
                POLICY_TABLE: pl.DataFrame([description]),
                POLICY_ROW: rows,
                HTS_DESCRIPTION: descriptions(schedule),
            },
        )
    return Reading(kind, {POLICY_TABLE: pl.DataFrame([description]), POLICY_ROW: rows})
