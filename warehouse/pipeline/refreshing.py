"""The refresh: find the inputs, and build and publish a warehouse if anything has changed."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from transforms.errors import InputError, PassthroughError, TryAgainLater
from transforms.fingerprint import fingerprint, project_fingerprint
from transforms.settings import Settings
from transforms.settings.build import SYNTHETIC
from warehouse.download.manifest import Manifest
from warehouse.inputs.configuration import read_settings
from warehouse.inputs.files import DataFile, find_files
from warehouse.storage import meta
from warehouse.storage.database import connect, default_path
from warehouse.storage.publish import sole_writer, working_copy

log = logging.getLogger("passthrough")
PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class RefreshResult:
    """`rebuilt` names the tables that were built anew, and `failed_downloads` the files that a
    publisher did not deliver, whose last good copies were used."""

    db: Path
    rebuilt: tuple[str, ...]
    failed_downloads: tuple[str, ...] = ()


def refresh(
    data: PathLike | Sequence[PathLike] = "data",
    db: PathLike | None = None,
    *,
    offline: bool = False,
    full: bool = False,
) -> RefreshResult:
    """Bring the warehouse `db` up to date with the files under one or more `data` folders.

    Unless `offline`, the publishers' files are first downloaded into the first folder. `full`
    rebuilds every table. If it raises, the old warehouse stays as it was.
    """
    folders = [Path(each) for each in ([data] if isinstance(data, str | os.PathLike) else data)]
    path = default_path() if db is None else Path(db)
    _require_folders(folders, offline)
    settings = read_settings(folders)
    if settings[SYNTHETIC] and not offline:
        log.info("nothing is downloaded into a folder of synthetic data")
        offline = True
    with sole_writer(path):
        manifest = Manifest.of(folders[0]) if offline else _download(path, folders[0], settings)
        failed = [] if offline else [each for each in manifest.outcomes if each.has_failed]
        files = [file for file in find_files(folders) if not _belongs_to(path, file)]
        manifest.lend_hashes(files)
        try:
            rebuilt = _update(path, files, settings, manifest.outcomes, full)
        except PassthroughError as error:
            lacking = sorted({each.publisher for each in failed if each.outcome == "missing"})
            if lacking and not isinstance(error, InputError | TryAgainLater):
                raise TryAgainLater(
                    f"Downloads from {', '.join(lacking)} failed, and so did the build: {error}"
                ) from error
            raise
    return RefreshResult(path, tuple(rebuilt), tuple(each.data_file for each in failed))


def _require_folders(folders: Sequence[Path], offline: bool) -> None:
    if not folders:
        raise PassthroughError("A refresh needs at least one data folder.")
    for position, folder in enumerate(folders):
        will_be_made = position == 0 and not offline and not folder.exists()
        if not (folder.is_dir() or will_be_made):
            raise InputError(str(folder), "there is no such folder.", "Name another with --data.")


def _download(db: Path, folder: Path, settings: Settings) -> Manifest:
    from warehouse.download.plan import download_all

    if db.exists():
        connect(db).close()  # a wrong --db should fail before the downloads, not after
    return download_all(folder, settings)


def _belongs_to(db: Path, file: DataFile) -> bool:
    """A warehouse may lie in its own data folder, with its lock and its log."""
    real, path = db.resolve(), Path(os.path.realpath(file.path))
    return path.parent == real.parent and path.name.removeprefix(real.name) in ("", ".lock", ".wal")


def _update(
    db: Path,
    files: Sequence[DataFile],
    settings: Settings,
    downloads: Sequence[meta.Download],
    full: bool,
) -> list[str]:
    code = project_fingerprint()
    inputs = fingerprint([(file.name, file.sha256) for file in files], settings.recorded())
    recorded = None
    if db.exists() and not full:
        with connect(db) as connection:
            if meta.is_up_to_date(connection, code, inputs):
                recorded = meta.read_downloads(connection)
    if recorded == list(downloads):
        log.info("nothing has changed")
        return []

    rebuilt = []
    with working_copy(db) as connection:
        if recorded is None:
            # Imported late: its libraries take longer to load than the check above to run.
            from warehouse.pipeline.build import build_warehouse

            rebuilt = build_warehouse(connection, files, settings, code, inputs, full=full)
        meta.write_downloads(connection, downloads)
    return rebuilt
