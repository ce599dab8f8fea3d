"""Keeps a crashed writer's write-ahead log away from the file that replaces its database.

DuckDB replays whatever log lies beside a file, which would double the rows that the new file has
already taken from it. Two names cannot change in one step, so the log is set aside first, and put
back if the swap does not follow.
"""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

log = logging.getLogger("passthrough")
_SUFFIXES = (".wal", ".wal.checkpoint", ".wal.recovery")
_OWNER = "database"


def beside(db: Path, suffix: str) -> Path:
    return db.with_name(db.name + suffix)


def logs_of(db: Path) -> dict[str, Path]:
    """The logs that exist, by suffix."""
    return {suffix: path for suffix in _SUFFIXES if (path := beside(db, suffix)).exists()}


def stamp(*paths: Path) -> str:
    """Changes whenever one of the files is written to or replaced."""
    states = [path.stat() for path in paths if path.exists()]
    return repr([(state.st_ino, state.st_size, state.st_mtime_ns) for state in states])


@contextmanager
def logs_set_aside(db: Path, copy: Path) -> Iterator[None]:
    """For the moment in which `copy` replaces `db`."""
    try:
        if not db.exists():
            for orphan in logs_of(db).values():
                kept = orphan.rename(_rescue_name(orphan))
                log.warning(f"{orphan} has no database beside it, and is now named {kept.name}.")
        elif logs := logs_of(db):
            aside = beside(db, ".aside")
            aside.mkdir()
            (aside / _OWNER).write_text(stamp(db), encoding="utf-8")
            for suffix, path in logs.items():
                path.rename(aside / suffix)
        yield
    finally:
        settle(db, copy)


def settle(db: Path, copy: Path) -> None:
    """Finish or undo a swap that set logs aside, wherever it stopped."""
    aside = beside(db, ".aside")
    if not aside.exists():
        return
    waiting = [suffix for suffix in reversed(_SUFFIXES) if (aside / suffix).exists()]
    owner = aside / _OWNER
    is_untouched = owner.exists() and owner.read_text(encoding="utf-8") == stamp(db)
    if is_untouched and not logs_of(db).keys() & waiting:
        for suffix in waiting:
            (aside / suffix).rename(beside(db, suffix))
    elif waiting and copy.exists():
        kept = copy.rename(_rescue_name(db))
        log.warning(
            f"{db} was written to after a refresh had been killed, so an earlier writer's last "
            f"changes cannot be put back into it. They are in the database {kept}."
        )
    shutil.rmtree(aside)


def _rescue_name(path: Path) -> Path:
    return beside(path, f".rescued-{datetime.now(UTC):%Y%m%dT%H%M%S}")
