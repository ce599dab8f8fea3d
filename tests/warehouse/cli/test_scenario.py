"""`passthrough scenario` and `run_scenario`."""

import subprocess
import sys
from pathlib import Path

import pytest

from warehouse import run_scenario


def test_json_holds_the_marts_columns_and_nothing_else(cli, sample, sample_db):
    outcome = cli("scenario", "--rate", "all=10%", "--format", "json", "--db", sample_db)
    mart = sample.sql("from marts.scenario_summary where scenario = 'uniform-10'")
    assert [list(row) for row in outcome.json()] == [mart.columns] * 4
    assert sorted(tuple(row.values())[1:] for row in outcome.json()) == [
        pytest.approx(row[1:]) for row in sorted(mart.fetchall())
    ]
    assert "SYNTHETIC" in outcome.err and "average rate of 10.00%" in outcome.err


@pytest.mark.parametrize("by", [None, "country", "category", "commodity", "product", "measure"])
def test_tables_fit_80_columns_and_say_what_they_cover(cli, sample_db, by):
    outcome = cli("scenario", "april-2025", *(["--by", by] if by else []), "--db", sample_db)
    assert max(map(len, outcome.out.splitlines())) <= 80
    for words in ("An illustration", "trade of 2024", "SYNTHETIC", "matched no trade"):
        assert words in outcome.out


def test_several_scenarios_in_one_call(cli, sample_db):
    outcome = cli("scenario", "uniform-10", "tariffs-2018", "--format", "csv", "--db", sample_db)
    assert [line.split(",")[0] for line in outcome.out.splitlines()] == [
        "scenario",
        *["uniform-10"] * 4,
        *["tariffs-2018"] * 4,
    ]


def test_unmatched_codes_are_listed(cli, sample_db):
    rows = cli(
        "scenario", "tariffs-2018", "--unmatched", "--format", "json", "--db", sample_db
    ).json()
    assert {
        "scenario": "tariffs-2018",
        "measure": "Washers",
        "kind": "hts",
        "code": "8450.11.00",
    } in rows


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([], 2, "give a scenario or --rate"),
        (["--rate", "10%"], 2, "WHO=RATE"),
        (["a", "b", "--save"], 2, "one scenario"),
        (["--rate", "all=10"], 1, "--rate all=10: 10 is ambiguous"),
        (["--rate", "Chian=10%"], 1, "Did you mean 'China'"),
        (["--rate", "China=10%", "--rate", "CN=5%"], 1, "China already has a rate"),
        (["tariff-2018"], 1, "Did you mean 'tariffs-2018'"),
        (["uniform-10", "--date", "soon"], 1, "not a date"),
    ],
)
def test_bad_requests(cli, sample_db, arguments, code, message):
    outcome = cli("scenario", *arguments, "--db", sample_db)
    assert (outcome.code, outcome.out) == (code, "")
    assert message in " ".join(outcome.err.split())


@pytest.mark.parametrize("arguments", [["--rate", "all=10%", "--save"], ["--remove", "mine"]])
def test_a_mistyped_warehouse_leaves_nothing_behind(cli, tmp_path, arguments):
    outcome = cli("scenario", *arguments, "--db", tmp_path / "absent" / "typo.duckdb")
    assert outcome.code == 1 and "no such warehouse" in outcome.err
    assert not (tmp_path / "absent").exists()


def test_results_outlive_the_call(sample_db):
    first, second = run_scenario(["uniform-10", {"measure": {"rate": "20%"}}], sample_db)
    doubled = [2 * row["total_pp"] for row in first.by("category")]
    assert [row["total_pp"] for row in second.by("category")] == pytest.approx(doubled)
    assert "synthetic" in repr(first)


def test_the_usual_path_loads_no_heavy_library(sample_db):
    arguments = [
        "scenario",
        "tariffs-2018",
        "uniform-10-us-content",
        "--by",
        "category",
        "--db",
        str(sample_db),
    ]
    program = f"""
import atexit, sys
from warehouse.cli import main
heavy = {{"ibis", "pandera", "scipy", "pandas", "polars", "pyarrow"}}
atexit.register(lambda: print("loaded:", sorted(heavy & set(sys.modules))))
main({arguments!r})
"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        capture_output=True,
        text=True,
        check=True,
        cwd=Path(__file__).parents[3],
    )
    assert done.stdout.endswith("loaded: []\n")
