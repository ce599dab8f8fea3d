"""One file's content, whatever it is packed in and however it was saved."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, AnyStr, Literal

import polars as pl

from transforms.errors import InputError
from warehouse.inputs import binary, delimited, limits
from warehouse.inputs.archives import Opener, is_workbook, read_whole, unpack
from warehouse.inputs.files import DataFile
from warehouse.inputs.json_rows import is_json_table, json_cells
from warehouse.inputs.text import decode, decode_narrow, tidy, wide_encoding
from warehouse.inputs.workbook import Workbook

Format = Literal["delimited", "excel", "parquet", "stata", "json", "markup", "binary"]

PREVIEW_ROWS = 40
HEAD_BYTES = 256 * 1024
PIECE_BYTES = 16 * limits.MEGABYTE

_OLE_MAGIC = b"\xd0\xcf\x11\xe0"
_OLD_STATA = re.compile(rb"[\x68-\x73][\x01\x02]\x01")


def open_sources(file: DataFile) -> list["Source"]:
    """One source for a plain or gzipped file, and one for each member of a zip."""
    return [Source(*member) for member in unpack(file)]


def only_source(file: DataFile) -> "Source":
    """The content of one file named by the user; a zip must hold exactly one."""
    sources = open_sources(file)
    if len(sources) != 1:
        raise InputError(
            file.name, f"this zip holds {len(sources)} files.", "Unzip it and name one of them."
        )
    return sources[0]


class Source:
    """A file or zip member. Its format is told from its content, never from its name."""

    def __init__(self, name: str, opener: Opener, note: str = "") -> None:
        self.name, self.note = name, note
        self._opener = opener
        self._previews: dict[str, list[list[str]]] = {}
        self._grids: dict[str, pl.DataFrame] = {}
        self._sheets: dict[str, pl.DataFrame] = {}

    def __repr__(self) -> str:
        return f"Source({self.name!r})"

    @classmethod
    def from_path(cls, path: Path | str) -> "Source":
        return only_source(DataFile(str(path), Path(path)))

    def open(self) -> AbstractContextManager[IO[bytes]]:
        """The unzipped bytes, for a `with` block. Damage met while reading is an InputError."""
        return self._opener()

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        """The first lines, decoded; empty for a file that is not text."""
        if self.format in ("excel", "parquet", "stata", "binary"):
            return ""
        return self._decoded_head

    def whole(self, limit: int | None = None) -> bytes:
        with self.open() as stream:
            return read_whole(self.name, stream, limit)

    def text(self) -> str:
        """The whole file, decoded, with `\\n` line endings."""
        return decode(self.whole(limits.MAX_JSON_BYTES))

    def text_pieces(self) -> Iterator[str]:
        """The decoded text in pieces of whole lines, for files too large to hold."""
        encoding = wide_encoding(self.head)
        with self.open() as stream:
            if encoding:
                wide = io.TextIOWrapper(stream, encoding, errors="replace", newline="\n")
                while piece := wide.read(PIECE_BYTES):
                    yield self._lines(piece + self._rest_of_line(wide.readline))
            else:
                while data := stream.read(PIECE_BYTES):
                    yield self._lines(decode_narrow(data + self._rest_of_line(stream.readline)))

    @cached_property
    def format(self) -> Format:
        if self.head.startswith(b"PK\x03\x04"):  # other zips were unpacked
            return "excel" if is_workbook(self.name, self._opener) else "binary"
        if self.head.startswith(_OLE_MAGIC):
            whole = self.whole()
            marks = ("Workbook", "Book", "EncryptedPackage")
            is_excel = any(f"{mark}\0".encode("utf-16-le") in whole for mark in marks)
            return "excel" if is_excel or b"\x09\x08\x10\x00" in self.head else "binary"
        if self.head.startswith(b"PAR1"):
            return "parquet"
        if self.head.startswith(b"<stata_dta>") or _OLD_STATA.match(self.head):
            return "stata"
        start = self._decoded_head.lstrip()
        if "\0" in start[:100] or start.startswith("%PDF"):
            return "binary"
        if re.match(r'\{\s*["}]|\[\s*[\[{\]]', start):
            return "json"
        return "markup" if re.match(r"<[!?a-zA-Z]", start) else "delimited"

    @property
    def is_old_excel(self) -> bool:
        """Whether it is an .xls workbook, whose number formats cannot be seen."""
        return self.head.startswith(_OLE_MAGIC)

    @cached_property
    def delimiter(self) -> str:
        """What separates the cells of a text file; empty for every other format."""
        return delimited.sniff_delimiter(self.head_text) if self.format == "delimited" else ""

    @cached_property
    def sheet_names(self) -> list[str]:
        """A workbook's sheets; one named "" for other tables; none if the file is no table."""
        if self.format == "excel":
            return self._workbook.sheet_names
        if self.format == "json":
            return [""] if is_json_table(self.head_text) else []
        return [""] if self.format in ("delimited", "parquet", "stata") else []

    def preview(self, sheet: str = "") -> list[list[str]]:
        """The first rows, all of one length, trimmed, with "" for an empty cell."""
        if sheet not in self._previews:
            rows = self._first_rows(sheet).head(PREVIEW_ROWS).iter_rows()
            self._previews[sheet] = [[(cell or "").strip() for cell in row] for row in rows]
        return self._previews[sheet]

    def grid(self, sheet: str = "") -> pl.DataFrame:
        """Every cell as trimmed text or null, in columns c0, c1, ...; row i is the file's i + 1."""
        if sheet not in self._grids:
            pieces, cells, size = [], 0, 0.0
            for piece in self._read(sheet):
                cells += piece.height * piece.width
                if cells > limits.MAX_CELLS_IN_MEMORY:
                    raise limits.past_limit(
                        self.name, limits.MAX_CELLS_IN_MEMORY, "cells held at once"
                    )
                if (size := size + piece.estimated_size()) > limits.MAX_BYTES_IN_MEMORY:
                    raise limits.past_limit(self.name, limits.MAX_BYTES_IN_MEMORY, "held at once")
                pieces.append(_trim(piece))
            self._grids[sheet] = pl.concat(pieces, how="diagonal") if pieces else pl.DataFrame()
        return self._grids[sheet]

    def grid_pieces(self, sheet: str = "") -> Iterator[pl.DataFrame]:
        """The rows of `grid`, a piece at a time and without keeping them."""
        if self.format not in ("delimited", "parquet"):
            yield self.grid(sheet)
            return
        rows = 0
        for piece in self._read(sheet):
            rows += piece.height
            if rows > limits.MAX_ROWS:
                raise limits.past_limit(self.name, limits.MAX_ROWS, "rows")
            yield _trim(piece)

    def merged_rows(self, sheet: str) -> list[tuple[int, int, int]]:
        """The column, first row and last row, from 0, of each cell that spans several rows."""
        return self._workbook.merged_rows(sheet) if self.format == "excel" else []

    def release(self) -> None:
        """Free the cells that were kept, once the file has been read."""
        self._grids.clear()
        self._sheets.clear()
        self._previews.clear()
        for cached in ("_workbook", "head", "head_text", "_decoded_head"):
            self.__dict__.pop(cached, None)

    def _read(self, sheet: str) -> Iterator[pl.DataFrame]:
        if self.format == "excel":
            yield self._sheet(sheet)
            del self._sheets[sheet]
        elif self.format == "stata":
            yield binary.stata_cells(self.name, self.whole())
        elif self.format == "json":
            yield json_cells(self.name, self.text())
        elif self.format == "parquet":
            with self._seekable() as stream:
                yield from binary.parquet_pieces(self.name, stream)
        elif self.format == "delimited":
            width = max([1, *map(len, self.preview())])
            yield from delimited.read_pieces(self.name, self.text_pieces(), self.delimiter, width)

    def _first_rows(self, sheet: str) -> pl.DataFrame:
        if self.format == "delimited":
            rows = islice(delimited.split_sample(self.head_text, self.delimiter), PREVIEW_ROWS)
            cut = [row[: limits.MAX_COLUMNS] for row in rows]
            return delimited.frame_of_rows(self.name, cut)
        if self.format == "parquet":
            with self._seekable() as stream:
                return next(binary.parquet_pieces(self.name, stream, PREVIEW_ROWS))
        if self.format == "excel" and sheet not in self._grids:
            return self._sheet(sheet)
        return self.grid(sheet)

    def _sheet(self, sheet: str) -> pl.DataFrame:
        """A sheet is loaded once, for its preview, and trimmed only if a reader wants it all."""
        if sheet not in self._sheets:
            self._sheets[sheet] = self._workbook.cells(sheet)
        return self._sheets[sheet]

    @cached_property
    def _workbook(self) -> Workbook:
        return Workbook(self.name, self.whole())

    @cached_property
    def _decoded_head(self) -> str:
        head = self.head
        if len(head) == HEAD_BYTES and not wide_encoding(head) and b"\n" in head:
            head = head[: head.rindex(b"\n") + 1]  # a character cut in two is not UTF-8
        return decode(head)

    @contextmanager
    def _seekable(self) -> Iterator[IO[bytes]]:
        with self.open() as stream:
            yield stream if stream.seekable() else io.BytesIO(self.whole())

    def _lines(self, text: str) -> str:
        text, most = tidy(text), limits.MAX_LINE_BYTES
        for within in range(most, len(text), most):  # a line that is too long holds one of these
            start = text.rfind("\n", 0, within) + 1
            if len(text) - start > most and text.find("\n", start, start + most + 1) < 0:
                raise limits.past_limit(self.name, most, "in one line")
        return text

    def _rest_of_line(self, readline: Callable[[int], AnyStr]) -> AnyStr:
        rest = readline(limits.MAX_LINE_BYTES)
        if len(rest) == limits.MAX_LINE_BYTES:
            raise limits.past_limit(self.name, limits.MAX_LINE_BYTES, "in one line")
        return rest


def _trim(cells: pl.DataFrame) -> pl.DataFrame:
    renamed = cells.rename({name: f"c{index}" for index, name in enumerate(cells.columns)})
    return renamed.select(pl.all().cast(pl.String).str.strip_chars().replace("", None))
