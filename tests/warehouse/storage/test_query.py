"""The `query` and `demo` commands, and the forms in which rows are printed."""

import csv
import io

import pytest

SHARES = "select * from marts.import_share where year = 2023"


def test_the_three_formats_hold_the_same_rows_and_say_that_the_data_are_synthetic(cli, sample_db):
    table, text, rows = (
        cli("query", SHARES, "--db", sample_db, "--format", form)
        for form in ("table", "csv", "json")
    )
    totals = [row["total"] for row in rows.json()]
    assert [float(row["total"]) for row in csv.DictReader(io.StringIO(text.out))] == totals
    assert f"{totals[0]:.4f}" in table.out
    assert all("SYNTHETIC" in stream for stream in (table.out, text.err, rows.err))


def test_the_environment_names_the_warehouse(cli, sample_db, monkeypatch):
    monkeypatch.setenv("PASSTHROUGH_DB", str(sample_db))
    assert len(cli("query", SHARES, "--format", "json").json()) == 2


def test_awkward_values_stay_valid_json_and_inert_csv(cli, sample_db):
    query = "select 'nan'::double as a, 1.5 as a, date '2020-01-01' as day, '=1+1' as text"
    assert cli("query", query, "--db", sample_db, "--format", "json").json() == [
        {"a": None, "a_1": 1.5, "day": "2020-01-01", "text": "=1+1"}
    ]
    assert "'=1+1" in cli("query", query, "--db", sample_db, "--format", "csv").out


def test_a_table_wraps_text_to_80_columns_and_cuts_nothing(cli, sample_db):
    out = cli("query", "select 1 as n, repeat('word ', 40) as text", "--db", sample_db).out
    assert max(map(len, out.splitlines())) <= 80
    assert out.count("word") == 40


@pytest.mark.parametrize(
    "sql",
    [
        "describe marts.import_share",
        "pivot marts.import_share on scope using sum(total) group by year",
        "explain from marts.import_share",
        "summarize marts.import_share;",
    ],
)
def test_other_ways_of_reading_work(cli, sample_db, sql):
    assert cli("query", sql, "--db", sample_db, "--format", "json").json()


@pytest.mark.parametrize(
    "sql",
    [
        "drop table marts.import_share",
        "select 1; delete from marts.import_share",
        "copy (select 1) to '{db}'",
        "explain analyze copy (select 1) to '{db}' (use_tmp_file false)",
        "explain analyze delete from marts.import_share",
        "attach '{db}.other' as other",
        "selec 1",
        "",
    ],
)
def test_query_cannot_write(cli, project, sql):
    before = project.db.read_bytes()
    outcome = cli("query", sql.format(db=project.db), "--db", project.db)
    assert (outcome.code, outcome.out) == (1, "")
    assert project.db.read_bytes() == before


def test_a_missing_warehouse_is_not_created(cli, tmp_path):
    outcome = cli("query", "select 1", "--db", tmp_path / "none.duckdb")
    assert outcome.code == 1
    assert "passthrough refresh" in outcome.err
    assert not list(tmp_path.iterdir())


def test_wrong_usage_exits_with_2(cli):
    assert cli("query", "select 1", "--format", "xml").code == 2
