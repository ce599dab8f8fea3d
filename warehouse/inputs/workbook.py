"""Excel workbooks as frames of text cells.

The parser gives values alone. What it would hide is put back here: error cells, which must not pass
for empty ones, and the percent sign that a cell's format shows.
"""

import io
import posixpath
import re
import subprocess
import sys
import zipfile
from decimal import Decimal, InvalidOperation
from xml.etree import ElementTree

import polars as pl

from transforms.errors import InputError
from warehouse.inputs import limits
from warehouse.inputs.binary import blame_file

ERROR_CELL = "#ERROR!"
UNCALCULATED_CELL = "#UNCALCULATED!"

_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_FILLED_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"%b[^>/]*>'
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_UNCALCULATED_AT = re.compile(
    _FILLED_CELL % rb'(?![^>]*t="str")' + rb"<f[^>]*>[^<]*" + _UNCALCULATED.pattern
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')
# A sheet is laid out as one dense block, so a single far cell can ask for gigabytes.
_FAR_CELL = re.compile(rb' r="(?:[A-Z]{3}\d|[A-Z]{2}\d{5}|[A-Z]\d{7})')
_TRIAL = """
import sys
sys.modules.update(pyarrow=None, polars=None)  # fastexcel starts faster without them
import fastexcel
if sys.platform == "linux":
    import resource
    cap = min(limit for limit in (*resource.getrlimit(resource.RLIMIT_DATA), 2**30) if limit > 0)
    resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
fastexcel.read_excel(sys.stdin.buffer.read())
"""


class Workbook:
    def __init__(self, file: str, data: bytes) -> None:
        import fastexcel

        self._file = file
        self._parts: dict[str, str] = {}
        self._percent_styles: list[int] = []
        with blame_file(file, "workbook"):
            if data.startswith(b"PK"):
                self._archive = zipfile.ZipFile(io.BytesIO(data))
                self._index_parts()
            else:
                _try_in_another_process(data)
            self._reader = fastexcel.read_excel(data)
            self.sheet_names: list[str] = self._reader.sheet_names

    def cells(self, sheet: str) -> pl.DataFrame:
        """The sheet from cell A1 on."""
        with blame_file(self._file, "workbook"):
            part = self._parts.get(sheet)
            if part and "worksheets/" not in part:  # a chart
                return pl.DataFrame()
            xml = self._archive.read(part) if part else b""
            self._refuse_far_cells(sheet, xml)
            loaded = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
            if not loaded.width or not loaded.height:
                return pl.DataFrame()
            errors = None
            if xml and b't="e"' not in xml:
                values = loaded.to_polars()
            else:
                batch, errors = loaded.to_arrow_with_errors()
                values = pl.DataFrame(batch)
            first = loaded.selected_columns[0].absolute_index
            empty = pl.repeat(None, values.height, dtype=pl.String, eager=True)
            columns = [*(empty.clone() for _ in range(first)), *values]

            marks = dict.fromkeys(self._uncalculated(xml), UNCALCULATED_CELL)
            for error in errors.errors if errors else []:
                marks[error.position[0], first + error.position[1]] = ERROR_CELL
            for row, column in self._percent_cells(xml):
                if column < len(columns) and row < values.height and columns[column][row]:
                    marks.setdefault((row, column), _as_percent(columns[column][row]))
            return _overwrite(columns, marks)

    def merged_rows(self, sheet: str) -> list[tuple[int, int, int]]:
        xml = self._archive.read(self._parts[sheet]) if sheet in self._parts else b""
        spans = [(*_position(cell), int(cell[3]) - 1) for cell in _MERGED.finditer(xml)]
        return [(column, first, last) for first, column, last in spans if last > first]

    def _index_parts(self) -> None:
        names = set(self._archive.namelist())
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
            return
        if "xl/sharedStrings.xml" in names:
            self._archive.read("xl/sharedStrings.xml")  # checks its checksum and stated size
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            for link in self._xml("xl/_rels/workbook.xml.rels")
        }
        for sheet in self._xml("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            if targets.get(link) in names:
                self._parts[sheet.attrib["name"]] = targets[link]
        if "xl/styles.xml" in names:
            styles = self._xml("xl/styles.xml")
            formats = _BUILT_IN_PERCENT_FORMATS | {
                custom.attrib["numFmtId"]
                for custom in styles.iterfind("{*}numFmts/{*}numFmt")
                if "%" in re.sub(r'"[^"]*"|[\\_].', "", custom.get("formatCode", ""))
            }
            self._percent_styles = [
                index
                for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
                if style.get("numFmtId") in formats
            ]

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(part))

    def _refuse_far_cells(self, sheet: str, xml: bytes) -> None:
        if not _FAR_CELL.search(xml):
            return
        rows = columns = 0
        for cell in re.finditer(_FILLED_CELL % b"", xml):
            row, column = _position(cell)
            rows, columns = max(rows, row + 1), max(columns, column + 1)
        if rows * columns > limits.MAX_CELLS_IN_MEMORY or columns > limits.MAX_COLUMNS:
            raise InputError(
                self._file,
                f"it spans {rows:,} rows and {columns:,} columns, past the limit of "
                f"{limits.MAX_CELLS_IN_MEMORY:,} cells or {limits.MAX_COLUMNS:,} columns.",
                "Delete any stray cell far from the table, or save the sheet as CSV.",
                place=f"sheet {sheet!r}",
            )

    def _uncalculated(self, xml: bytes) -> list[tuple[int, int]]:
        """Formulas that a script wrote and no spreadsheet has opened since."""
        if b"</f>" not in xml or not _UNCALCULATED.search(xml):
            return []
        return [_position(cell) for cell in _UNCALCULATED_AT.finditer(xml)]

    def _percent_cells(self, xml: bytes) -> list[tuple[int, int]]:
        if not self._percent_styles:
            return []
        styles = b"|".join(b"%d" % index for index in self._percent_styles)
        numbers = _FILLED_CELL % (rb'(?![^>]*t="[^n])[^>]*? s="(?:%b)"' % styles)
        return [_position(cell) for cell in re.finditer(numbers, xml)]


def _try_in_another_process(data: bytes) -> None:
    """A damaged .xls can make the parser ask for all memory, which ends the process outright."""
    trial = subprocess.run(
        [sys.executable, "-P", "-c", _TRIAL], input=data, capture_output=True, check=False
    )
    if trial.returncode:
        raise ValueError("it cannot be opened as .xls")


def _position(cell: re.Match[bytes]) -> tuple[int, int]:
    column = 0
    for letter in cell[1]:
        column = 26 * column + letter - ord("A") + 1
    return int(cell[2]) - 1, column - 1


def _as_percent(value: str) -> str:
    try:
        return f"{Decimal(value).scaleb(2):f}%"
    except InvalidOperation:
        return value


def _overwrite(columns: list[pl.Series], marks: dict[tuple[int, int], str]) -> pl.DataFrame:
    by_column: dict[int, dict[int, str]] = {}
    for (row, column), text in sorted(marks.items()):
        if column < len(columns) and row < len(columns[column]):
            by_column.setdefault(column, {})[row] = text
    for column, texts in by_column.items():
        columns[column] = columns[column].scatter(list(texts), list(texts.values()))
    return pl.DataFrame([column.alias(f"c{index}") for index, column in enumerate(columns)])
