"""Finds a scenario, and the files that it names: beside it, or in the warehouse."""

import json
import posixpath
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from transforms.errors import InputError, did_you_mean
from warehouse.inputs.files import DataFile
from warehouse.inputs.text import decode
from warehouse.rate_tables.files import (
    MAX_SCENARIO_BYTES,
    is_scenario_file,
    name_of_file,
    parse_scenario,
)
from warehouse.rate_tables.tables import CodeTable
from warehouse.scenarios.data.store import MissingInput, Store
from warehouse.scenarios.data.stored_tables import find_stored_table, read_stored_table
from warehouse.scenarios.definition import Scenario
from warehouse.scenarios.reading.documents import (
    SAVED,
    Document,
    Folder,
    files_named,
    table_as_scenario,
)
from warehouse.scenarios.reading.parsing import Parser

PRESETS = Path(__file__).parents[1] / "presets"
_MAX_DEPTH = 10


class Library:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._tables: dict[object, CodeTable] = {}
        self._named: dict[object, Scenario] = {}
        self._reading: list[str] = []

    def find(self, name: str) -> Document:
        """The file of this name, or else the saved scenario, data folder's scenario or preset."""
        folder = Folder(self.store, Path(name).parent)
        return self._in_folder(folder, Path(name).name, name) or self._stored(name, name)

    def parse(self, document: Document) -> Scenario:
        if len(self._reading) > _MAX_DEPTH:
            cause = "scenarios name one another in a circle, or more than ten deep."
            raise InputError(document.file, cause, "Check include and baseline.")
        self._reading.append(document.file)
        try:
            return Parser(document, self).scenario()
        finally:
            self._reading.pop()

    def named_in(self, document: Document, name: str) -> Scenario:
        """The scenario that `document` includes or takes as its baseline."""
        place = document.beside(name)
        if (key := (document.folder, place)) not in self._named:
            other = self._in_folder(document.folder, place, place)
            other = other or self._stored(name, f"{document.file}: {name}")
            self._named[key] = self.parse(other)
        return self._named[key]

    def table(self, document: Document, name: str, column: str | None) -> CodeTable:
        place = document.beside(name)
        with document.folder.open(place) as path:
            if path is not None:
                if (key := (path, column)) not in self._tables:
                    self._tables[key] = _read_table(DataFile(place, path), column)
                return self._tables[key]
        if (stored := find_stored_table(self.store, name, place)) is None:
            nearby = "" if document.origin == "preset" else " (which may also lie beside it)"
            raise MissingInput(document.file, f"the file {name}{nearby}")
        return self.store.once(read_stored_table, stored, column)

    @cached_property
    def stored(self) -> dict[str, Document]:
        """By name. Users' scenarios take the place of presets, so a new preset breaks nothing."""
        theirs: dict[str, Document] = {}
        for document in (*self._from_data_folder(), *self._saved()):
            if (other := theirs.setdefault(document.name, document)) is not document:
                raise InputError(
                    other.file,
                    f"{document.file} has the same name, {document.name!r}.",
                    "Rename or remove one of them.",
                )
        presets = [
            Document(
                parse_scenario(path.read_bytes(), path.name),
                f"the preset {path.stem}",
                path.stem,
                Folder(self.store, PRESETS),
                "preset",
            )
            for path in sorted(PRESETS.glob("*.toml"))
        ]
        return {each.name: each for each in presets} | theirs

    def _stored(self, name: str, place: str) -> Document:
        by_file = {
            posixpath.basename(each.file): each
            for each in self.stored.values()
            if each.origin == "folder"
        }
        # A path that does not exist must not be taken for a stored scenario of the same base name.
        if document := self.stored.get(name) or (by_file.get(name) if place != name else None):
            return document
        raise InputError(
            place,
            f"there is no such file, preset or saved scenario.{did_you_mean(name, self.stored)}",
            "`passthrough scenario --list` shows those that the warehouse knows.",
        )

    def _in_folder(self, folder: Folder, name: str, shown: str) -> Document | None:
        with folder.open(name) as path:
            if path is None:
                return None
            with path.open("rb") as file:
                head = file.read(MAX_SCENARIO_BYTES + 1)
        within, base = posixpath.split(name)
        if is_scenario_file(base, decode(head[:20_000])):
            content, table = parse_scenario(head, shown), ""
        else:
            content, table = table_as_scenario(base), base
        return Document(content, shown, name_of_file(base), folder, within=within, table=table)

    def _from_data_folder(self) -> list[Document]:
        """A table there is a scenario of its own unless a scenario names it."""
        documents = [
            self._in_data_folder(parse_scenario(text.encode(), file), file)
            for file, text in self.store.rows_if_built(
                "raw.scenario_file", "source_file, definition"
            )
        ]
        named = {
            find_stored_table(self.store, name, document.beside(name))
            for document in documents
            for name in files_named(document.content)
        }
        return documents + [
            self._in_data_folder(table_as_scenario(posixpath.basename(file)), file)
            for file, is_scenario in self.store.rows_if_built(
                "raw.policy_table", "source_file, is_scenario"
            )
            if is_scenario and file not in named
        ]

    def _in_data_folder(self, content: Mapping[str, Any], file: str) -> Document:
        within, base = posixpath.split(file)
        return Document(content, file, name_of_file(base), Folder(self.store), "folder", within)

    def _saved(self) -> list[Document]:
        return [
            Document(
                json.loads(text),
                f"the saved scenario {name}",
                name,
                Folder(self.store, saved_as=name),
                "saved",
            )
            for name, text in self.store.rows_if_built(SAVED, "scenario, definition")
        ]


def _read_table(file: DataFile, column: str | None) -> CodeTable:
    # Imported late, as most scenarios name no file and so need no Polars.
    from warehouse.inputs.source import only_source
    from warehouse.rate_tables.table_files import read_table_file

    return read_table_file(only_source(file)).code_table(column)
