"""Changes a warehouse by building in a copy and swapping that in, so readers never see half.

The copy starts from the old file's bytes, so everything that analysts keep there survives.
"""

from __future__ import annotations

import os
import shutil
import struct
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

import duckdb

from transforms.errors import PassthroughError, TryAgainLater
from warehouse.storage.database import attach, connect
from warehouse.storage.locking import exclusive
from warehouse.storage.wal import beside, logs_of, logs_set_aside, settle, stamp

_COPY = ".building"


@contextmanager
def sole_writer(db: Path) -> Iterator[None]:
    """Keep other refreshes of `db` out, and clear up after one that was killed."""
    real = db.resolve()
    with exclusive(beside(real, ".lock"), db, "Name a warehouse in another folder with --db."):
        _discard_copy(real)
        yield


@contextmanager
def working_copy(db: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A writable copy of `db` that replaces it if the block succeeds. Hold `sole_writer` first."""
    db = db.resolve()
    copy = beside(db, _COPY)
    try:
        with ExitStack() as old_file:
            original = _copy_and_hold(db, copy, old_file) if db.exists() else _state(db)
            with attach(copy, read_only=False) as connection:
                yield connection
                connection.execute("checkpoint")
            with copy.open("rb+") as written:
                os.fsync(written.fileno())
            if os.name == "nt":
                old_file.close()
            if _state(db) != original:
                raise TryAgainLater(f"{db}: it was written to during the refresh. Try again.")
            _swap(copy, db)
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise PassthroughError(
            f"{db}: the new build could not be written ({str(error).splitlines()[0]}). The old one "
            "is untouched. Check the free disk space, the permissions and the memory_limit setting."
        ) from error
    finally:
        _discard_copy(db)


def _copy_and_hold(db: Path, copy: Path, held: ExitStack) -> str:
    """Copy `db` under a read lock, which lets readers in and keeps writers out until the swap."""
    held.enter_context(connect(db))
    source = held.enter_context(db.open("rb"))
    _lock_for_reading(source)
    original = _state(db)
    copy.touch(0o600)
    with copy.open("wb") as target:
        shutil.copyfileobj(source, target, 1 << 20)
    for suffix, path in logs_of(db).items():
        shutil.copyfile(path, beside(copy, suffix))
    return original


def _lock_for_reading(file: IO[bytes]) -> None:
    """DuckDB's own lock goes when any thread closes any handle of the file. This one does not."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # a file system without such locks leaves us DuckDB's
            fcntl.fcntl(file, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", fcntl.F_RDLCK, 0, 0, 0, 0))


def _state(db: Path) -> str:
    return stamp(db, *logs_of(db).values())


def _swap(copy: Path, db: Path) -> None:
    if db.exists():
        shutil.copymode(db, copy)
        if hasattr(os, "chown"):
            for owner in ((-1, db.stat().st_gid), (db.stat().st_uid, -1)):
                with suppress(OSError):
                    os.chown(copy, *owner)
    try:
        with logs_set_aside(db, copy):
            copy.replace(db)
    except PermissionError as error:
        if os.name != "nt":
            raise
        raise TryAgainLater(
            f"{db}: Windows will not replace it while another program has it open. "
            "Close that program, then try again."
        ) from error


def _discard_copy(db: Path) -> None:
    copy = beside(db, _COPY)
    settle(db, copy)
    for path in (*logs_of(copy).values(), copy):
        if path.exists():
            path.unlink()
    shutil.rmtree(beside(copy, ".tmp"), ignore_errors=True)
