"""Chooses one consistent set among the BEA files, so that releases are never mixed."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product

import polars as pl

from transforms.columns import LEVELS
from transforms.errors import PassthroughError
from transforms.model import Context, model
from transforms.table import Audit

_KINDS = ("use", "make", "import", "bridge")
_STATES = ("after", "before")
_N_TABLES = len(_KINDS) * len(LEVELS)


class IncompleteSet(PassthroughError):
    """Some of BEA's eight tables are missing, or belong to another release."""


@dataclass
class _Edition:
    """One release of one table: a workbook, or a run of exports that hold one year each."""

    kind: str
    level: str
    redefinition: str | None
    files: dict[int, str] = field(default_factory=dict)
    checksums: dict[int, str] = field(default_factory=dict)

    @property
    def last_year(self) -> int:
        return max(self.files)

    def __str__(self) -> str:
        state = f", {self.redefinition} redefinitions" if self.redefinition else ""
        return f"{self.files[self.last_year]} (to {self.last_year}{state})"


_Slots = dict[tuple[str, str], list[_Edition]]
"""The candidates for each kind and level of table."""


@model(
    "staging.bea_sheet",
    grain="One row per BEA table and year in the set of files that the model uses.",
    key=["table_kind", "level", "year"],
    columns=[
        "table_kind text: use, make, import or bridge.",
        "level",
        "year",
        "redefinition text null: after or before; the bridge has no such state.",
        "source_file",
    ],
    inputs=["raw.bea_sheet"],
    audits=[
        Audit(
            "after_redefinitions",
            "The paper uses BEA's tables after redefinitions; tables before them depart from it.",
            "select distinct source_file from staging.bea_sheet where redefinition = 'before'",
            "warn",
        ),
        Audit(
            "every_sheet_used",
            "A BEA sheet is left out if it belongs to another release or redefinition state than "
            "the newest complete set, or holds a year that the rest of the set lacks.",
            """
            with sheets as (
                select held.*, chosen.source_file is not null as is_used
                from raw.bea_sheet as held
                left join staging.bea_sheet as chosen using (source_file, table_kind, level, year)
            )
            select source_file, count(*) as sheets_left_out from sheets
            where checksum not in (select checksum from sheets where is_used)
            group by all order by all
            """,
            "warn",
        ),
    ],
)
def bea_sheet(context: Context) -> pl.DataFrame:
    editions = _editions(context.frame("select * from raw.bea_sheet order by source_file"))
    chosen = _newest_complete_set(editions)
    rows = []
    for level in LEVELS:
        members = [edition for edition in chosen if edition.level == level]
        years = set.intersection(*(set(edition.files) for edition in members))
        rows += [
            (edition.kind, level, year, edition.redefinition, edition.files[year])
            for edition, year in product(members, years)
        ]
    schema = ["table_kind", "level", "year", "redefinition", "source_file"]
    return pl.DataFrame(rows, schema=schema, orient="row", infer_schema_length=None)


def _editions(sheets: pl.DataFrame) -> list[_Edition]:
    editions: dict[tuple[object, ...], _Edition] = {}
    is_workbook = pl.len().over("source_file", "table_kind", "level") > 1
    for sheet in sheets.with_columns(is_workbook=is_workbook).iter_rows(named=True):
        table = (sheet["table_kind"], sheet["level"], sheet["redefinition"])
        file, year = sheet["source_file"], sheet["year"]
        edition = editions.setdefault((*table, sheet["is_workbook"] and file), _Edition(*table))
        if edition.checksums.setdefault(year, sheet["checksum"]) != sheet["checksum"]:
            raise _twins(edition.files[year], file)
        edition.files.setdefault(year, file)
    return list(editions.values())


def _newest_complete_set(editions: list[_Edition]) -> list[_Edition]:
    """Eight tables of one state, whose summaries end in one year and whose benchmarks do too.

    Failing that, the bridges may end in other years, since BEA updates them on other days. The
    audit bea_files_agree then decides whether the shared years belong together.
    """
    last_years = [
        sorted({each.last_year for each in editions if each.level == level}, reverse=True) or [0]
        for level in ("summary", "detail")
    ]
    attempts = []
    for state, summary_year, detail_year in product(_STATES, *last_years):
        last_year = {"summary": summary_year, "detail": detail_year}
        slots: _Slots = defaultdict(list)
        for each in editions:
            if each.redefinition in (state, None) and each.last_year == last_year[each.level]:
                slots[each.kind, each.level].append(each)
        if len(slots) == _N_TABLES:
            return [_only(candidates) for candidates in slots.values()]
        attempts.append((state, last_year, slots))
    for _, _, slots in attempts:
        if len(mixed := _nearest_bridges(editions, slots) | slots) == _N_TABLES:
            return [_only(candidates) for candidates in mixed.values()]

    state, last_year, slots = max(attempts, key=lambda attempt: len(attempt[2]))
    faults = []
    for kind, level in (slot for slot in product(_KINDS, LEVELS) if slot not in slots):
        odd = [str(each) for each in editions if (each.kind, each.level) == (kind, level)]
        wanted = f"{level} {'PCE bridge' if kind == 'bridge' else kind.title() + ' table'}"
        faults.append(
            f"{' and '.join(odd)} is not of the other files' release, which needs the {wanted} to "
            f"{last_year[level]}{'' if kind == 'bridge' else f', {state} redefinitions'}"
            if odd
            else f"the {wanted} is missing"
        )
    raise IncompleteSet(
        f"BEA's files do not make one complete set: {'; '.join(faults)}. "
        "Download all eight tables together, or let `passthrough refresh` do so."
    )


def _nearest_bridges(editions: list[_Edition], slots: _Slots) -> _Slots:
    """For each Use table, the bridge that ends nearest to it among those that share a year."""
    nearest: _Slots = {}
    for level in (level for kind, level in slots if kind == "use"):
        use = slots["use", level][0]
        bridges = [
            each
            for each in editions
            if (each.kind, each.level) == ("bridge", level) and each.files.keys() & use.files
        ]
        if bridges:
            year = min((abs(each.last_year - use.last_year), each.last_year) for each in bridges)[1]
            nearest["bridge", level] = [each for each in bridges if each.last_year == year]
    return nearest


def _only(candidates: list[_Edition]) -> _Edition:
    """Copies of one table are harmless if they agree; the longest is taken."""
    longest = max(candidates, key=lambda edition: len(edition.files))
    for other in candidates:
        if not other.checksums.items() <= longest.checksums.items():
            raise _twins(str(longest), str(other))
    return longest


def _twins(first: str, second: str) -> PassthroughError:
    return PassthroughError(
        f"{first} and {second} hold the same BEA table with different numbers. "
        "Take the older one out of the data folder."
    )
