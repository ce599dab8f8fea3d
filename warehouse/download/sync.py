"""Brings the download folder up to date. A file that fails leaves its last good copy in place."""

import logging
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from itertools import groupby
from operator import attrgetter
from pathlib import Path

import httpx

from transforms.errors import InputError
from transforms.settings import Settings
from transforms.settings.download import CONTACT
from warehouse.download.catalogue import BEA_RELEASE, Bundle, Remote, standing_bundles, trade_bundle
from warehouse.download.failures import Absent, Failed, Unreachable
from warehouse.download.fetch import fetch, open_client
from warehouse.download.manifest import FOLDER, Held, Manifest, file_stamp
from warehouse.inputs.configuration import SETTINGS_FILE
from warehouse.inputs.files import DataFile
from warehouse.storage.locking import exclusive
from warehouse.storage.meta import Download

log = logging.getLogger("passthrough")

_IF_READ_ONLY = "Use --offline to read the folder as it is, or name a writable --data folder first."
# Census publishes December in February; until this month, its absence is no fault.
_TRADE_IS_DUE_IN = 4
_NO_CONTACT = f"BLS requires an e-mail address: set {CONTACT.name} in {SETTINGS_FILE}"


def download_all(data_folder: Path, settings: Settings) -> Manifest:
    """Fetch whatever has changed. The manifest's `outcomes` say how each file fared."""
    folder = data_folder / FOLDER
    with exclusive(folder / ".lock", folder, _IF_READ_ONLY), open_client(settings) as client:
        sync = _Sync(client, settings, Manifest.of(data_folder))
        try:
            for bundle in standing_bundles():
                sync.update(bundle)
            sync.update_latest_trade()
            sync.manifest.outcomes = sorted(sync.outcomes.values(), key=attrgetter("data_file"))
            sync.manifest.save()
        except OSError as error:
            cause = f"a download cannot be saved ({error.strerror})."
            raise InputError(str(folder), cause, f"Free some space. {_IF_READ_ONLY}") from error
        finally:
            shutil.rmtree(sync.incoming, ignore_errors=True)
    _report(sync.manifest.outcomes)
    return sync.manifest


def today() -> date:
    return datetime.now(UTC).date()


@dataclass
class _Sync:
    client: httpx.Client
    settings: Settings
    manifest: Manifest
    outcomes: dict[Remote, Download] = field(default_factory=dict)
    down: dict[str, Failed] = field(default_factory=dict)

    @property
    def incoming(self) -> Path:
        """Hidden, so that no refresh reads a file that is still arriving."""
        return self.manifest.folder / ".incoming"

    def update_latest_trade(self) -> None:
        """Last year's trade or, for as long as that cannot be had, the year before's."""
        latest = trade_bundle(today().year - 1)
        failure = self.update(latest)
        if failure and not all(self.manifest.intact(remote.name) for remote in latest):
            self.update(trade_bundle(today().year - 2))
            if isinstance(failure, Absent) and today().month < _TRADE_IS_DUE_IN:
                for remote in latest:
                    del self.outcomes[remote]

    def update(self, bundle: Bundle) -> Failed | None:
        publisher = bundle[0].publisher
        if publisher == "bls" and not self.settings[CONTACT]:
            self._record(bundle, "skipped", _NO_CONTACT)
            return None
        try:
            self._replace(self._receive(bundle))
        except Failed as failure:
            self._record(bundle, None, str(failure))
            return failure
        self._record(bundle, "current")
        return None

    def _receive(self, bundle: Bundle) -> dict[Remote, dict[str, str]]:
        """Fetch the files that have changed into `incoming`; returns their validators."""
        arrived = {}
        for remote in bundle:
            held = self.manifest.intact(remote.name)
            if held and held.sha256 == remote.sha256:
                continue
            if remote.publisher in self.down:
                raise self.down[remote.publisher]
            target = self.incoming / remote.name
            target.parent.mkdir(parents=True, exist_ok=True)
            log.debug(remote.name, extra={"progress": (0, None)})
            conditions = held.validators if held and not remote.sha256 else {}
            try:
                validators = fetch(self.client, self.settings, remote, target, conditions)
            except Unreachable as failure:
                # Its other files would only repeat the waiting, or ignore its Retry-After.
                self.down[remote.publisher] = failure
                raise
            except Failed as failure:
                if len(bundle) == 1:
                    raise
                raise type(failure)(f"{Path(remote.name).name}: {failure}") from failure
            if validators is not None:
                arrived[remote] = validators
        if arrived and bundle == BEA_RELEASE:
            from warehouse.download.content import check_one_release

            check_one_release(
                (self.incoming if remote in arrived else self.manifest.folder) / remote.name
                for remote in bundle
            )
        return arrived

    def _replace(self, arrived: Mapping[Remote, dict[str, str]]) -> None:
        paths = {remote: self.manifest.folder / remote.name for remote in arrived}
        for remote, path in paths.items():
            path.parent.mkdir(exist_ok=True)
            (self.incoming / remote.name).replace(path)
        for remote, path in paths.items():
            digest, fetched_at = DataFile(remote.name, path).sha256, f"{datetime.now(UTC):%F %T}"
            if (earlier := self.manifest.held.get(remote.name)) and earlier.sha256 == digest:
                fetched_at = earlier.fetched_at  # a server that ignores conditions changes nothing
            self.manifest.held[remote.name] = Held(
                digest, file_stamp(path), fetched_at, arrived[remote]
            )
            log.info(f"downloaded {remote.name}: {path.stat().st_size:,} bytes")
        if arrived:
            self.manifest.save()

    def _record(self, bundle: Bundle, outcome: str | None, problem: str | None = None) -> None:
        for remote in bundle:
            is_held = (self.manifest.folder / remote.name).is_file()
            entry = self.manifest.held.get(remote.name) if is_held else None
            self.outcomes[remote] = Download(
                remote.publisher,
                f"{FOLDER}/{remote.name}",
                outcome or ("stale" if is_held else "missing"),
                entry.fetched_at if entry else None,
                problem,
            )


def _report(outcomes: list[Download]) -> None:
    troubled = sorted((each for each in outcomes if each.problem), key=_trouble)
    for (publisher, outcome, problem), members in groupby(troubled, _trouble):
        first, *others = [Path(each.data_file).name for each in members]
        names = f"{first} and {len(others)} more" if others else first
        if outcome == "skipped":
            log.warning(f"Import prices and earnings were not downloaded. {problem}.")
        else:
            fate = "The last good copy stays in use" if outcome == "stale" else "No copy is held"
            log.warning(f"Could not download {names} from {publisher}: {problem}. {fate}.")


def _trouble(download: Download) -> tuple[str, str, str]:
    return download.publisher, download.outcome, download.problem or ""
