"""Files that have been asked for but are not in use: cut off, refused, or waiting for their set.

Each has a small record beside it, so that the next refresh need not fetch the same bytes again.
"""

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal

from transforms.fingerprint import project_fingerprint

FOLDER = ".incoming"  # hidden, so that no refresh reads what lies there
_RECORD = ".record"
_program = cache(project_fingerprint)


@dataclass(frozen=True)
class Record:
    """`validators` are the headers that ask whether the server's file is still this one.

    A `cut` file can be resumed, and a `whole` one has passed its check. No other is kept, and one
    that is `refused` has a `problem`. `damaged` is the SHA-256 of a copy that arrived damaged.
    """

    state: Literal["none", "cut", "whole", "refused"] = "none"
    validators: dict[str, str] = field(default_factory=dict)
    problem: str = ""
    damaged: str = ""
    program: str = field(default_factory=lambda: _program())

    @property
    def has_file(self) -> bool:
        return self.state in ("cut", "whole")


class Arrival:
    def __init__(self, downloads: Path, name: str) -> None:
        self.path = downloads / FOLDER / name
        self._record_path = self.path.with_name(self.path.name + _RECORD)
        self.record = Record()
        with suppress(OSError, ValueError, TypeError):
            saved = Record(**json.loads(self._record_path.read_bytes()))
            # Another version of the program may judge the file differently.
            if saved.program == _program() and (self.path.is_file() or not saved.has_file):
                self.record = saved

    def remember(self, record: Record) -> None:
        self.record = record
        self._record_path.write_text(json.dumps(asdict(record)), encoding="utf-8")
        if not record.has_file:
            self.path.unlink(missing_ok=True)

    def discard(self, damaged: str = "") -> None:
        self.record = Record(damaged=damaged)
        self._record_path.unlink(missing_ok=True)
        self.path.unlink(missing_ok=True)


def clear_incoming(downloads: Path, keep: Collection[str]) -> None:
    """Remove all but the files named in `keep` that have a record."""
    folder = downloads / FOLDER
    records = [folder / f"{name}{_RECORD}" for name in keep]
    kept = {path for each in records if each.exists() for path in (each, each.with_suffix(""))}
    for path in sorted({folder, *folder.rglob("*")} - kept, reverse=True):
        with suppress(OSError):
            path.rmdir() if path.is_dir() else path.unlink()
