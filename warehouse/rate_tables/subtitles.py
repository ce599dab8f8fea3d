"""Lines such as `Origin: China` between a table's rows, which speak for the rows beneath them."""

import re
from dataclasses import replace

import polars as pl

from warehouse.inputs.table import Table
from warehouse.rate_tables.words import hints, names_country

SUBTITLE, FIRST_ROWS = "subtitle", "first rows"
_FOOTNOTE = re.compile(
    r"(?i)[*\u2020\u00a9]|(\(\w\)|\[\w\]|\d/) |((data )?sources?|(foot)?notes?|legend)\s*(:|$)"
    r"|((grand |sub-?)?totals?|sum):?$"
)


def with_subtitles(table: Table) -> Table:
    """The table with one more column, which gives each row the subtitle that it stands under."""
    header = table.header
    grid = header.source.grid(header.sheet).with_row_index("row", offset=1)
    if not len(table) or table.rows[-1] == header.row + 1 + len(table):
        return table
    between = grid[header.row + 1 : table.rows[-1]].join(table.rows.to_frame(), "row", "anti")
    found = {0: FIRST_ROWS}
    for row, *cells in between.sort("row").iter_rows():
        filled = [cell for cell in cells if cell]
        if len(filled) == 1 and filled[0] not in header.cells and _is_subtitle(filled[0]):
            name = filled[0].rpartition(":")[2].strip()
            is_origin = names_country(name) and not hints(filled[0], "exception", "denial")
            found[row] = name if is_origin else filled[0]
    if len(found) == 1:
        return table
    above = pl.Series(list(found), dtype=table.rows.dtype).search_sorted(table.rows) - 1
    headings = list(header.cells or ["hts"])
    positions = {**header.positions, f":{SUBTITLE}": len(headings)}
    header = replace(header, cells=[*headings, SUBTITLE], positions=positions)
    subtitles = pl.Series(list(found.values())).gather(above)
    return replace(table, header=header).with_cells(f":{SUBTITLE}", subtitles)


def _is_subtitle(line: str) -> bool:
    is_telling = hints(line, "exception") or names_country(line.rpartition(":")[2])
    return not line.startswith("#") and (is_telling or not _FOOTNOTE.match(line))
