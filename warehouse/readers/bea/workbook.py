"""Recognises a BEA input-output workbook and gathers its sheets."""

import polars as pl

from warehouse.inputs.source import Source
from warehouse.inputs.table import find_header
from warehouse.readers import Reading, reader
from warehouse.readers.bea.bridge import LABEL_COLUMNS, read_bridge
from warehouse.readers.bea.codes import CODE_COLUMNS, naics_vintage, read_codes
from warehouse.readers.bea.matrix import find_matrix, read_matrix, unused_because
from warehouse.readers.bea.sheet import Sheet
from warehouse.readers.bea.tables import CELL, CODE, LABEL, SHEET, UNUSED

_OLDEST_NAICS = 2017


@reader(rank=10)
def read_bea_workbook(source: Source) -> Reading | None:
    sheets: list[Sheet] = []
    code_header = None
    for name in source.sheet_names:
        if matrix := find_matrix(source, name):
            if reason := unused_because(source, name, matrix):
                return Reading(UNUSED, note=reason)
            sheets.append(read_matrix(source, name, matrix))
        elif bridge := find_header(source, LABEL_COLUMNS, sheet=name):
            sheets.append(read_bridge(source, bridge))
        else:
            code_header = code_header or find_header(source, CODE_COLUMNS, sheet=name)

    tables = {CODE: read_codes(source, code_header)} if code_header else {}
    if not sheets:
        return Reading("bea_codes", tables) if tables else None
    if code_header and naics_vintage(code_header) < _OLDEST_NAICS:
        return Reading(
            UNUSED,
            note=f"A workbook of BEA's old 405-sector schema (NAICS {naics_vintage(code_header)}), "
            "which does not fit the current tables.",
        )
    tables |= {
        SHEET: pl.DataFrame(
            [
                (each.table_kind, each.level, each.year, each.redefinition, each.checksum)
                for each in sheets
            ],
            schema=["table_kind", "level", "year", "redefinition", "checksum"],
            orient="row",
        ),
        CELL: pl.concat(_stamped(each.cells, each) for each in sheets),
        LABEL: pl.concat(_stamped(each.labels, each) for each in sheets),
    }
    years, first = [each.year for each in sheets], sheets[0]
    kind = f"bea_{first.table_kind}_{first.level}"
    return Reading(kind, tables, (min(years), max(years)), first.redefinition)


def _stamped(frame: pl.DataFrame, sheet: Sheet) -> pl.DataFrame:
    return frame.select(
        *sorted(frame.columns),
        table_kind=pl.lit(sheet.table_kind),
        level=pl.lit(sheet.level),
        year=sheet.year,
    )
