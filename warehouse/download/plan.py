"""Which files a refresh asks for today, and which of them it can do without."""

import logging
from datetime import UTC, date, datetime, timedelta
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from transforms.errors import InputError
from transforms.settings import Settings
from transforms.settings.download import MONTHS_FROM, PRODUCER_PRICES, TIMEOUT_SECONDS, TRADE_YEARS
from transforms.settings.tracker import BASE_YEAR
from warehouse.download import catalogue
from warehouse.download.catalogue import BEA_RELEASE, Remote
from warehouse.download.client import census_key, open_client
from warehouse.download.failures import Absent
from warehouse.download.incoming import clear_incoming
from warehouse.download.manifest import FOLDER, Manifest
from warehouse.download.sync import NO_CONTACT, Sync
from warehouse.storage.locking import exclusive
from warehouse.storage.meta import Download

log = logging.getLogger("passthrough")

Month = tuple[int, int]

_IF_READ_ONLY = "Use --offline to read the folder as it is, or name a writable --data folder first."
_YEARS_BEFORE_TARIFFS = (2017, 2024)
# Census publishes December in February; until this month, its absence is no fault.
_TRADE_IS_DUE_IN = 4
# A month appears about five weeks after it ends, or months later if the government shuts down.
_SOONEST, _USUALLY = timedelta(days=28), timedelta(days=40)
_MONTHS_TO_LOOK_BACK = 6
_YEARS_TO_LOOK_BACK = 3
_BULK_FILE_MB = 250


def download_all(data_folder: Path, settings: Settings) -> Manifest:
    """Fetch whatever has changed. The manifest's `outcomes` say how each file fared."""
    folder = data_folder / FOLDER
    with (
        exclusive(folder / ".lock", folder, _IF_READ_ONLY),
        open_client(settings[TIMEOUT_SECONDS]) as client,
    ):
        sync = Sync(client, settings, Manifest.of(data_folder))
        try:
            update_everything(sync)
            sync.manifest.outcomes = sorted(sync.outcomes.values(), key=attrgetter("data_file"))
            sync.manifest.save()
        except OSError as error:
            cause = f"a download cannot be saved ({error.strerror})."
            raise InputError(str(folder), cause, f"Free some space. {_IF_READ_ONLY}") from error
        clear_incoming(folder, [each.name for each in sync.outcomes if sync.outcomes[each].problem])
    _report(sync.manifest.outcomes)
    return sync.manifest


def today() -> date:
    return datetime.now(UTC).date()


def update_everything(sync: Sync) -> None:
    years = {*_YEARS_BEFORE_TARIFFS, sync.settings[BASE_YEAR], *sync.settings[TRADE_YEARS]}
    _announce(sync, years)
    _update_bea_release(sync)
    for remote in [*catalogue.standing_files(), *catalogue.pinned_lists()]:
        sync.update(remote)
    for remote in catalogue.producer_prices() if sync.settings[PRODUCER_PRICES] else ():
        if isinstance(sync.update(remote), Absent):
            sync.excuse(remote, "BLS has no file of producer prices for this industry")
    _update_household_spending(sync)
    for year in sorted(years | {_latest_trade_year(sync, years)}):
        sync.update(catalogue.trade_of_year(year))
        if sync.holds(catalogue.trade_of_year(year)):
            _update_concordance(sync, year)
    if census_key():
        january = f"{sync.settings[BASE_YEAR]}-01"
        sync.update(catalogue.duties_by_naics(min(january, sync.settings[MONTHS_FROM] or january)))
    else:
        _update_months(sync, years)


def _announce(sync: Sync, years: set[int]) -> None:
    """Say how large Census's files are, beside which the others hardly count."""
    newest = _last_month_ended(_USUALLY)
    last_whole_year = newest[0] - (newest[1] < 12)
    months = [] if census_key() else _months_back(newest, _first_month(sync) or newest)
    wanted = {
        *map(catalogue.trade_of_year, years | {last_whole_year}),
        *(_file_of(sync, month, years) for month in months),
    }
    if count := sum(
        not sync.holds(each) and sync.arrival(each).record.state != "refused" for each in wanted
    ):
        log.info(
            f"About {count * _BULK_FILE_MB / 1000:.2f} GB to download into {sync.manifest.folder}. "
            "If it is interrupted, the next refresh carries on from there.",
            extra={"announce": True},
        )


def _update_bea_release(sync: Sync) -> None:
    """A whole set is replaced only by another. Short of one, the build uses what it can get."""
    if all((sync.manifest.folder / remote.name).is_file() for remote in BEA_RELEASE):
        sync.update(*BEA_RELEASE)
    else:
        for remote in BEA_RELEASE:
            sync.update(remote)


def _update_household_spending(sync: Sync) -> None:
    remotes = [catalogue.household_spending(year) for year in _years_before(today().year)]
    remote = remotes[sync.update_first_found(remotes) or 0]
    if failure := sync.update(remote):
        sync.excuse(
            remote,
            f"BLS did not give its table of household spending ({failure}). For results by income, "
            "open https://www.bls.gov/cex/tables.htm in a browser and save the newest table by "
            "deciles of income before taxes (cu-income-deciles-before-taxes-YYYY.xlsx) into the "
            "data folder",
        )


def _latest_trade_year(sync: Sync, years: set[int]) -> int:
    """Last year or, for as long as its trade cannot be had, the year before."""
    year = today().year - 1
    remote = catalogue.trade_of_year(year)
    failure = sync.update(remote)
    if sync.holds(remote):
        return year
    if isinstance(failure, Absent) and today().month < _TRADE_IS_DUE_IN and year not in years:
        del sync.outcomes[remote]
    return year - 1


def _update_concordance(sync: Sync, year: int) -> None:
    """Few codes change in a year, so an older concordance can stand in for a missing one."""
    own = catalogue.concordance(year)
    if not isinstance(sync.update(own), Absent) or sync.holds(own):
        return
    older = [catalogue.concordance(each) for each in _years_before(year)]
    found = sync.update_first_found(older)
    if found is not None and sync.holds(older[found]):
        sync.excuse(own, f"Census has no {own.published_as}; {older[found].published_as} stands in")


def _update_months(sync: Sync, years: set[int]) -> None:
    """The newest month that Census has, and every month back to the one in the settings."""
    latest = _last_month_ended(_SOONEST)
    recent = _months_back(latest, (latest[0] - 1, latest[1]))[:_MONTHS_TO_LOOK_BACK]
    newest = sync.update_first_found([_file_of(sync, month, years) for month in recent])
    if newest is None:
        note = f"Census has none of the last {len(recent)} months' bulk files"
        sync.excuse(catalogue.duties_of_month(*latest), note)
    if first := _first_month(sync):
        for month in _months_back(recent[-1 if newest is None else newest], first):
            sync.update(_file_of(sync, month, years))


def _file_of(sync: Sync, month: Month, years: set[int]) -> Remote:
    """A December that is kept whole for its year needs no second download."""
    year, number = month
    whole = catalogue.trade_of_year(year)
    if number == 12 and (year in years or year == today().year - 1 or sync.holds(whole)):
        return whole
    return catalogue.duties_of_month(year, number)


def _first_month(sync: Sync) -> Month | None:
    text = sync.settings[MONTHS_FROM]
    return (int(text[:4]), int(text[5:])) if text else None


def _last_month_ended(ago: timedelta) -> Month:
    last_day = (today() - ago).replace(day=1) - timedelta(days=1)
    return last_day.year, last_day.month


def _months_back(last: Month, first: Month) -> list[Month]:
    """From `last` back to `first`, and `last` alone if `first` is later."""
    years = range(last[0], first[0] - 1, -1)
    months = [(year, number) for year in years for number in range(12, 0, -1)]
    return [month for month in months if first <= month <= last] or [last]


def _years_before(year: int) -> range:
    return range(year - 1, year - 1 - _YEARS_TO_LOOK_BACK, -1)


def _report(outcomes: list[Download]) -> None:
    if any(each.problem == NO_CONTACT for each in outcomes):
        log.warning(f"BLS's prices and household spending were not downloaded. {NO_CONTACT}.")
    failed = sorted((each for each in outcomes if each.has_failed), key=_trouble)
    for (publisher, outcome, problem), members in groupby(failed, _trouble):
        first, *others = [Path(each.data_file).name for each in members]
        names = f"{first} and {len(others)} more" if others else first
        fate = "The last good copy stays in use" if outcome == "stale" else "No copy is held"
        log.warning(f"Could not download {names} from {publisher}: {problem}. {fate}.")


def _trouble(download: Download) -> tuple[str, str, str]:
    return download.publisher, download.outcome, download.problem or ""
