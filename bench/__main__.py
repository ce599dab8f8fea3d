"""Measures each kind of work on a data folder, beside its floor: python -m bench --data DIR."""

import argparse
import os
import platform
import re
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from bench import floors
from bench.measuring import (
    Measurement,
    measure,
    passthrough,
    print_heading,
    print_row,
    python,
    refresh,
)
from warehouse import connect

_RECIPES = Path(__file__).parents[1] / "docs" / "how-to" / "sql-recipes.md"
_QUICK_REPEATS = 9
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each refresh")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print_heading("work", "seconds", "peak MB", "floor, seconds", "times the floor")
    with tempfile.TemporaryDirectory() as scratch:
        data = shutil.copytree(options.data, Path(scratch) / "data", copy_function=shutil.copyfile)
        db = Path(scratch) / "bench.duckdb"
        _refreshes(data, db, options.repeats)
        _scenarios(db)
        _report("`--help`", *measure(passthrough("--help"), repeats=_QUICK_REPEATS))
        _recipes(db)


def _report(work: str, measured: Measurement, floor: Measurement | None = None) -> None:
    against = (
        [f"{floor.seconds:.2f}", f"{measured.seconds / floor.seconds:.2f}"] if floor else ["", ""]
    )
    print_row(work, f"{measured.seconds:.2f}", f"{measured.peak_mb:,.0f}", *against)


def _refreshes(data: Path, db: Path, repeats: int) -> None:
    written = db.with_name("floor.duckdb")
    full, floor = measure(
        refresh(db, data),
        python("-c", floors.READ_SOLVE_WRITE, data, db, written),
        repeats=repeats,
        before=lambda: [path.unlink(missing_ok=True) for path in (db, written)],
    )
    _report("Full refresh", full, floor)
    hashing = python("-c", floors.HASH_FILES, data)
    _report(
        "Refresh, nothing changed", *measure(refresh(db, data), hashing, repeats=_QUICK_REPEATS)
    )
    if prices := next(data.rglob("ei.data.01*"), None):
        [monthly] = measure(refresh(db, data), repeats=repeats, before=lambda: _add_a_month(prices))
        _report("Refresh, one new month of BLS prices (floor: a full refresh)", monthly, full)


def _add_a_month(flat_file: Path) -> None:
    """Repeat the latest month's prices a month later."""
    rows = [line.split("\t") for line in flat_file.read_text().splitlines()[1:]]
    months = [(int(row[1]), int(row[2][1:]) % 13) for row in rows]
    year, month = max(months)
    following = [str(year + month // 12), f"M{month % 12 + 1:02}"]
    with flat_file.open("a") as file:
        for row, its_month in zip(rows, months, strict=True):
            if its_month == (year, month):
                print(row[0], *following, *row[3:], sep="\t", file=file)


def _scenarios(db: Path) -> None:
    rates = db.with_name("rates.csv")
    with connect(db) as connection:
        connection.sql(_RATE_TABLE).write_csv(str(rates))
        [(n_rates,)] = connection.sql(f"select count(*) from ({_RATE_TABLE})").fetchall()
        presets = connection.sql(
            "select scenario from core.scenario where needs is null"
        ).fetchall()
    floor = python("-c", floors.AGGREGATE_TRADE, db)
    cases = {"`--rate all=10%`": ["--rate", "all=10%"]}
    cases |= {f"`{name}`": [name] for (name,) in presets if name != "uniform-10"}
    cases[f"table of {n_rates:,} rates"] = [str(rates), "--unit", "fraction"]
    for name, arguments in cases.items():
        command = passthrough("scenario", *arguments, "--db", db)
        _report(f"Scenario, {name}", *measure(command, floor, repeats=_QUICK_REPEATS))
    _report("1,000 scenarios in one call", *measure(python("-c", _THOUSAND_SCENARIOS, db)))


def _recipes(db: Path) -> None:
    """Each query on a connection of its own, so that nothing is cached but the file."""
    print()
    print_heading("SQL recipe", "milliseconds")
    pattern = r"^## (.+?)\n.*?```sql\n(.*?)```"
    for title, query in re.findall(pattern, _RECIPES.read_text("utf-8"), re.M | re.S):
        times = []
        for _ in range(_QUICK_REPEATS):
            with connect(db) as connection:
                started = time.perf_counter()
                connection.execute(query).fetchall()
                times.append(time.perf_counter() - started)
        print_row(title, f"{1000 * statistics.median(times):.0f}")


main()
