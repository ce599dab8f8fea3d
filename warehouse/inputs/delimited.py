"""Split CSV, TSV and their relatives into cells, a piece at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator

import polars as pl

from transforms.errors import InputError
from warehouse.inputs import limits

_DELIMITERS = "\t;|,"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


def sniff_delimiter(sample: str) -> str:
    """The character that splits the most lines into the same number of fields."""
    if hint := _EXCEL_HINT.match(sample):
        return hint[1] if hint[1] in _DELIMITERS else ","
    lines = [line for line in _QUOTED.sub("q", sample).split("\n")[:200] if line.strip()]
    lines = [line for line in lines if not line.startswith("# ")] or lines

    def agreeing_lines(pattern: str) -> int:
        counts = Counter(len(re.findall(pattern, line)) for line in lines)
        return max((times for fields, times in counts.items() if fields), default=0)

    rival = max("\t;|", key=lambda delimiter: agreeing_lines(re.escape(delimiter)))
    score = agreeing_lines(re.escape(rival))
    if lines and rival not in lines[0] and all(re.search(",(?! )", line) for line in lines):
        return ","  # the rival stands in a column of notes
    # Commas also stand in numbers and, with a space after them, in titles and footnotes.
    commas, tight_commas = agreeing_lines(","), agreeing_lines(",(?! )")
    return rival if score >= max(commas, 1) or score >= max(tight_commas, commas / 2, 2) else ","


def split_sample(sample: str, delimiter: str) -> Iterator[list[str]]:
    """The rows of the start of a file. Faults are left for the full reading to report."""
    try:
        yield from csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    except csv.Error:
        return


def read_pieces(
    file: str, pieces: Iterable[str], delimiter: str, width: int
) -> Iterator[pl.DataFrame]:
    """One frame of text cells for each piece of whole lines. Blank lines stay, as empty rows."""
    rows_before, carried = 0, ""
    for piece in pieces:
        text, carried = _split_off_open_quote(carried + piece)
        if text:
            cells = _split(file, text, delimiter, width, rows_before)
            rows_before += cells.height
            yield cells
    if carried:
        yield _split(file, carried, delimiter, width, rows_before)


def _split_off_open_quote(text: str) -> tuple[str, str]:
    """Hold back the last lines if a quoted cell runs on into the next piece."""
    if text.count('"') % 2 == 0:
        return text, ""
    end, quotes = len(text), 0
    while end > 0 and len(text) - end < limits.MAX_LINE_BYTES:
        start = text.rfind("\n", 0, end - 1) + 1
        quotes += text.count('"', start, end)
        if quotes % 2:
            return text[:start], text[start:]
        end = start
    return text, ""


def _split(file: str, text: str, delimiter: str, width: int, rows_before: int) -> pl.DataFrame:
    lines = text.count("\n") + (not text.endswith("\n"))
    if lines * width > limits.MAX_CELLS_IN_MEMORY:
        raise limits.past_limit(file, limits.MAX_CELLS_IN_MEMORY, "cells held at once")
    # Polars is fast but takes only regular CSV; a full first line tells it the width.
    if f'{delimiter} "' not in text:
        ruler = delimiter.join(f"c{index}" for index in range(width))
        try:
            cells = pl.read_csv(
                f"{ruler}\n{text}".encode(), separator=delimiter, infer_schema=False
            )
            if cells.height == lines:
                return cells
        except pl.exceptions.PolarsError:
            pass
    return _split_irregular(file, text, delimiter, rows_before)


def _split_irregular(file: str, text: str, delimiter: str, rows_before: int) -> pl.DataFrame:
    rows: list[list[str]] = []
    padding = re.compile(f'" +(?={re.escape(delimiter)}|$)', re.MULTILINE)
    lines = io.StringIO(padding.sub('"', text))
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error as error:
        raise InputError(
            file,
            f"a quotation mark is out of place or never closed, or a cell is huge ({error}).",
            "The file may be cut off: mend the row, or get the file again.",
            place=f"row {rows_before + len(rows) + 1}",
        ) from error
    return frame_of_rows(file, rows)


def frame_of_rows(file: str, rows: list[list[str]]) -> pl.DataFrame:
    width = max([1, *map(len, rows)])
    if width > limits.MAX_COLUMNS:
        raise limits.past_limit(file, limits.MAX_COLUMNS, "columns")
    if width * len(rows) > limits.MAX_CELLS_IN_MEMORY:
        raise limits.past_limit(file, limits.MAX_CELLS_IN_MEMORY, "cells held at once")
    return pl.DataFrame(
        [
            pl.Series(
                f"c{index}", [row[index] if index < len(row) else "" for row in rows], pl.String
            )
            for index in range(width)
        ]
    )
