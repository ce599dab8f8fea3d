"""Measures each kind of work beside the release and its floor: python -m bench --data DIR.

Prints the table of docs/reference/performance.md, in about five minutes.
"""

import argparse
import os
import platform
import re
import shlex
import shutil
import statistics
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from bench import floors, generating
from bench.measuring import (
    Measurement,
    measure,
    passthrough,
    print_heading,
    print_row,
    python,
    refresh,
    with_code_of,
)
from bench.release import RELEASE, ROOT, unpack
from warehouse import connect

_FOLDERS_BESIDE = ("policy", "recent", "households", "ppi")
_RECIPES = ROOT / "docs" / "how-to" / "sql-recipes.md"
_QUICK_REPEATS = 5
_RATE_TABLE = """
    select country_code as country, hts_code as hts, hash(country, hts) % 50 / 100 as rate
    from staging.trade semi join (from core.trade_coverage where is_default) using (trade_year)
"""
_THOUSAND_SCENARIOS = """
import sys
from warehouse import run_scenario
scenarios = [
    {"measure": [
        {"name": "general", "rates": {"all": f"{number % 20}%", "China": f"{number % 70}%"}},
        {"name": "chapter", "rate": "25%", "products": f"{number % 76 + 1:02}"},
    ]}
    for number in range(1000)
]
for result in run_scenario(scenarios, db=sys.argv[1]):
    list(result.summary)
"""


@dataclass(frozen=True)
class Target:
    """At most so many times the seconds of `measured`, which is called `what`; or just seconds."""

    times: float
    what: str = ""
    measured: Measurement | None = None

    def cells(self, seconds: float) -> tuple[str, str]:
        if self.measured is None:
            result, wanted = seconds, f"{self.times:g} s"
            reached = "met" if result <= self.times else "missed"
        else:
            result = seconds / self.measured.seconds
            wanted = f"{self.times:.2g} times {self.what} ({self.measured.seconds:.2f} s)"
            reached = f"{result:.2f}"
        return wanted, reached if result <= self.times else f"**{reached}**"


def _report(
    work: str, today: Measurement, release: Measurement | None = None, target: Target | None = None
) -> None:
    print_row(
        work,
        f"{today.seconds:.2f}",
        f"{today.peak_mb:,.0f}",
        f"{release.seconds:.2f}" if release else "",
        *(target.cells(today.seconds) if target else ("", "")),
    )


class Bench:
    """Copies of the data folders and of the release, and a warehouse for either program."""

    def __init__(self, scratch: Path, data: Path, repeats: int) -> None:
        self.scratch, self.repeats = scratch, repeats
        self.release = unpack(RELEASE, scratch / "release")
        self.db, self.released_db = scratch / "today.duckdb", scratch / "released.duckdb"
        beside = [folder for name in _FOLDERS_BESIDE if (folder := data.parent / name).is_dir()]
        self.folders = [
            shutil.copytree(folder, scratch / f"data-{number}", copy_function=shutil.copyfile)
            for number, folder in enumerate([data, *beside])
        ]

    def released(self, command: list[str]) -> list[str]:
        return with_code_of(self.release, command)

    def install(self) -> None:
        """With empty package caches. It is the last commit that is installed, not the work tree."""
        clones = [unpack(commit, self.scratch / f"clone-{commit}") for commit in ("HEAD", RELEASE)]
        afresh = shlex.split("env -u MAKEFLAGS -u PYTHONPATH PIP_NO_CACHE_DIR=1 UV_NO_CACHE=1")
        today, release = measure(*([*afresh, "make", "-C", str(each), "demo"] for each in clones))
        target = Target(1 / 3, "the release", release)
        _report("`make demo` from a fresh clone", today, release, target)

    def demo(self) -> None:
        dbs = [self.scratch / name for name in ("demo.duckdb", "released-demo.duckdb")]
        today, release = measure(
            passthrough("demo", "--db", dbs[0]),
            self.released(passthrough("demo", "--db", dbs[1])),
            repeats=self.repeats,
            before=lambda: [db.unlink(missing_ok=True) for db in dbs],
        )
        _report("`passthrough demo`", today, release, Target(1 / 2, "the release", release))

    def refreshes(self) -> None:
        data, written = self.folders[0], self.scratch / "floor.duckdb"
        commands = refresh(self.db, data), self.released(refresh(self.released_db, data))
        full, floor = measure(
            commands[0],
            python("-c", floors.READ_SOLVE_WRITE, data, self.db, written),
            repeats=self.repeats,
            before=lambda: [path.unlink(missing_ok=True) for path in (self.db, written)],
        )
        _report("Full refresh", full, *measure(commands[1]), Target(2, "the floor", floor))
        _report("Refresh, nothing changed", *measure(*commands, repeats=self.repeats), Target(1))
        part_of_full = Target(1 / 4, "a full refresh", full)
        if prices := next(data.rglob("ei.data.01*"), None):
            generating.add_month_of_prices(prices)
            _report("Refresh, a new month of import prices", *measure(*commands), part_of_full)

        everything = refresh(self.db, *self.folders)
        measure(everything)
        if duties := [file for each in self.folders for file in each.rglob("*naics*.parquet")]:
            generating.add_month_of_duties(duties[0])
            _report("Refresh, a new month of the tracker", *measure(everything), None, part_of_full)

    def scenarios(self) -> None:
        rates = self.scratch / "rates.csv"
        with connect(self.db) as connection:
            connection.sql(_RATE_TABLE).write_csv(str(rates))
            [(n_rates,)] = connection.sql(f"select count(*) from ({_RATE_TABLE})").fetchall()
            usable = connection.sql("select scenario from core.scenario where needs is null")
            presets = {name for (name,) in usable.fetchall()}
        self._scenario("`--rate all=10%`", 3, "--rate", "all=10%")
        for name in sorted(presets & {"tariffs-2018", "april-2025"}):
            self._scenario(f"`{name}`", 3, name)
        self._scenario(f"table of {n_rates:,} rates", 5, rates, "--unit", "fraction")
        if "us-tariffs" in presets:
            self._scenario("`us-tariffs`", 5, "us-tariffs", is_new=True)
            by_month = passthrough("scenario", "us-tariffs", "--by", "month", "--db", self.db)
            [today] = measure(by_month, repeats=self.repeats)
            _report("Scenario, `us-tariffs --by month`", today, None, Target(3))

        save = passthrough("scenario", "--rate", "all=12%", "--save", "--name", "mine", "--db")
        saves = [*save, str(self.db)], self.released([*save, str(self.released_db)])
        _report("`scenario --save`", *measure(*saves))
        [today] = measure(python("-c", _THOUSAND_SCENARIOS, self.db))
        _report("1,000 scenarios in one call", today, None, Target(10))

    def _scenario(self, name: str, times: float, *arguments: object, is_new: bool = False) -> None:
        released = self.released(passthrough("scenario", *arguments, "--db", self.released_db))
        today, floor, *release = measure(
            passthrough("scenario", *arguments, "--db", self.db),
            python("-c", floors.AGGREGATE_TRADE, self.db),
            *([] if is_new else [released]),
            repeats=_QUICK_REPEATS,
        )
        _report(f"Scenario, {name}", today, *release, target=Target(times, "the floor", floor))

    def help_and_recipes(self) -> None:
        """Each query on a connection of its own, so that nothing is cached but the file."""
        command = passthrough("--help")
        helps = measure(command, self.released(command), repeats=_QUICK_REPEATS)
        _report("`--help`", *helps, Target(0.2))
        queries = re.findall(r"```sql\n(.*?)```", _RECIPES.read_text("utf-8"), re.S)
        slowest = max(
            statistics.median(self._seconds(query) for _ in range(_QUICK_REPEATS))
            for query in queries
        )
        work = "The slowest [SQL recipe](../how-to/sql-recipes.md)"
        print_row(work, f"{slowest:.2f}", "", "", *Target(0.1).cells(slowest))

    def _seconds(self, query: str) -> float:
        with connect(self.db) as connection:
            started = time.perf_counter()
            connection.execute(query).fetchall()
            return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        type=Path,
        required=True,
        help=f"after the full refresh, folders beside it are added: {', '.join(_FOLDERS_BESIDE)}",
    )
    parser.add_argument("--repeats", type=int, default=2, help="runs of the demo and the refresh")
    parser.add_argument("--no-install", action="store_true", help="skip `make demo`, the slowest")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            bench = Bench(Path(scratch), options.data.resolve(), options.repeats)
        except (LookupError, FileNotFoundError) as error:
            parser.error(str(error))
        print_heading("work", "seconds", "peak MB", "the release, seconds", "target", "reached")
        if not options.no_install:
            bench.install()
        bench.demo()
        bench.refreshes()
        bench.scenarios()
        bench.help_and_recipes()


main()
