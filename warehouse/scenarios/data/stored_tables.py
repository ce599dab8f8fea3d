"""The lists, rate tables and share tables that a refresh has read into the warehouse."""

import posixpath
import re
from fnmatch import fnmatchcase

import numpy as np

from transforms.errors import InputError
from warehouse.rate_tables.files import is_in_edition, name_of_file
from warehouse.rate_tables.tables import ALWAYS, FOREVER, CodeTable, value_column
from warehouse.scenarios.data.store import Store

_COPY = re.compile(r"^copy of | - copy| ?\(\d+\)$")


def find_stored_table(store: Store, name: str, place: str) -> str | None:
    """The file at `place` in the data folder, or else `name` in any folder or format.

    `*` stands for any text. A published list that was renamed is known by its headings.
    """
    tables = store.once(_catalogue)
    if place in tables:
        return place
    pattern = _COPY.sub("", name_of_file(name).casefold()).replace("[", "[[]")
    by_name = [
        file
        for file in tables
        if fnmatchcase(_COPY.sub("", name_of_file(file).casefold()), pattern)
    ]
    folder = posixpath.dirname(posixpath.normpath(name.replace("\\", "/")))
    in_folder = [
        file for file in by_name if folder and f"/{posixpath.dirname(file)}".endswith(f"/{folder}")
    ]
    if is_in_edition(name) and not in_folder:
        return None
    found = (
        in_folder
        or by_name
        or [
            file
            for file, (known_as, *_) in tables.items()
            if fnmatchcase(known_as, pattern) and known_as
        ]
    )
    found = [file for file in found if not is_in_edition(file)] or found
    # The user's own copy in the data folder comes first.
    for folder in ("scenarios/", "downloads/"):
        found = [file for file in found if not file.startswith(folder)] or found
    if len(found) > 1:
        raise InputError(
            name,
            f"this could be any of {', '.join(found)}.",
            "Keep one of them, or give its whole path.",
        )
    return found[0] if found else None


def read_stored_table(store: Store, file: str, column: str | None) -> CodeTable:
    _, system, default, headings, note = store.once(_catalogue)[file]
    heading = value_column(file, column, default, headings.splitlines())
    found = store.arrays(
        "policy_rows.sql", file=file, heading=heading, always=ALWAYS, forever=FOREVER
    )
    distinct = {}
    for text, index in (("country", "country"), ("labels", "label")):
        hashes, found[index] = np.unique(found[index], return_inverse=True)
        query = (
            f"select distinct hash({text}), {text} from raw.policy_row where source_file = {{file}}"
        )
        texts = dict(store.rows(query, file=file))
        distinct[text] = [texts[each] for each in hashes.tolist()]
    return CodeTable(
        file,
        system,
        heading,
        distinct["country"],
        distinct["labels"],
        written=dict(
            store.rows(
                "select row_number, written from raw.policy_row "
                "where source_file = {file} and value_column = {heading} and written is not null",
                file=file,
                heading=heading,
            )
        ),
        notes=(note,) if note else (),
        **found,
    )


def _catalogue(store: Store) -> dict[str, list[str]]:
    columns = "source_file, known_as, code_system, default_column, value_columns, note"
    return {file: rest for file, *rest in sorted(store.rows_if_built("raw.policy_table", columns))}
