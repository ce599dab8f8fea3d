"""JSON, as the publishers' APIs answer."""

import json
import re
from typing import Any

import polars as pl

from transforms.errors import InputError
from warehouse.inputs.delimited import frame_of_rows

_ASK_AGAIN = "Save the answer again, whole and unedited."


def parse_json(file: str, text: str, **options: Any) -> Any:
    try:
        return json.loads(text, **options)
    except (ValueError, RecursionError) as error:
        raise damaged_json(file, str(error)) from error


def damaged_json(file: str, detail: str) -> InputError:
    return InputError(file, f"this JSON is cut off or damaged ({detail}).", _ASK_AGAIN)


def is_json_table(head: str) -> bool:
    """Census's API answers with a list of rows, and USITC's schedule is a list of records."""
    return bool(re.match(r'\s*\[\s*(\[\s*"|\{[^{}]*"htsno")', head))


def json_cells(file: str, text: str) -> pl.DataFrame:
    rows = parse_json(file, text, parse_int=str, parse_float=str, parse_constant=str)
    if all(isinstance(row, dict) for row in rows):
        headings = [key for key, cell in rows[0].items() if isinstance(cell, str)]
        rows = [headings, *([row.get(key) for key in headings] for row in rows)]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(rows[0]):
            cause = "it does not have as many cells as the first row."
            raise InputError(file, cause, _ASK_AGAIN, place=f"row {number}")
        row[:] = [
            "" if cell is None else str(cell).encode(errors="replace").decode() for cell in row
        ]
    return frame_of_rows(file, rows)
