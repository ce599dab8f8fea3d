"""The schema bi: plain sums are right, it exports alone, and an analyst may have had it first."""

import pytest

from warehouse.pipeline.build import all_tables

TABLES = [table for table in all_tables() if table.name.startswith("bi.")]
EFFECTS = "columns('^(headline|core)_constant_.*_pp$')"


def whole_effect(result):
    by_case = {(row["scope"], row["markup"]): row["total_pp"] for row in result.summary}
    markups = ("constant_dollar", "constant_percent")
    return tuple(by_case[scope, markup] for scope in ("headline", "core") for markup in markups)


@pytest.mark.parametrize("table", ["scenario", "scenario_by_country", "scenario_by_category"])
@pytest.mark.parametrize("scenario", ["uniform-10", "tariffs-2018"])
def test_a_plain_sum_is_the_scenarios_effect(run, sample, table, scenario):
    query = f"select sum({EFFECTS}) from bi.{table} where scenario = ?"
    summed = sample.execute(query, [scenario]).fetchone()
    assert summed == pytest.approx(whole_effect(run(scenario)))


@pytest.mark.parametrize(
    ("rows", "measure"),
    [
        ("true", {}),
        ("hts_chapter = '85'", {"products": "85"}),
        (
            "country_name = 'Mexico' and hts_heading = '8703'",
            {"countries": "Mexico", "products": "8703"},
        ),
    ],
)
def test_exposure_sums_to_a_tariff_of_ten_points(run, sample, rows, measure):
    result = run({"measure": {"rate": "10%", **measure}})
    query = f"select sum({EFFECTS}), sum(value_usd) from bi.tariff_exposure where {rows}"
    in_model_usd = result.coverage.imports_hit_usd - result.coverage.outside_model_usd
    assert sample.sql(query).fetchone() == pytest.approx((*whole_effect(result), in_model_usd))


def test_months_sum_to_the_level_and_twelve_of_them_to_inflation(run, sample):
    case = {"markup": "constant_percent", "scope": "core"}
    level = [row for row in run("tariffs-2018").by("month") if case.items() <= row.items()][14]
    summed = sample.execute(
        """
        select
            sum(average_rate_change),
            sum(core_constant_percent_pp),
            sum(core_constant_percent_pp) filter (month > $last - interval 12 month)
        from bi.scenario_by_month
        where scenario = 'tariffs-2018' and month <= $last
        """,
        {"last": level["month"]},
    ).fetchone()
    names = ("average_rate", "cumulative_pp", "inflation_12m_pp")
    assert summed == pytest.approx(tuple(level[name] for name in names))


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_no_alternative_is_in_rows_and_every_quantity_gives_its_unit(sample, table):
    assert not {"markup", "scope", "year", "trade_year", "grouping", "aggregate"} & {*table.key}
    comments = sample.execute(
        "select comment from duckdb_columns() "
        "where schema_name || '.' || table_name = ? and data_type in ('DOUBLE', 'BIGINT')",
        [table.name],
    ).fetchall()
    assert comments and all("Unit: " in comment for (comment,) in comments)


def test_it_is_exported_only_on_request(cli, sample_db, tmp_path):
    def exported(*options):
        assert cli("export", tmp_path, "--format", "parquet", *options, "--db", sample_db).code == 0
        return {path.stem for path in tmp_path.glob("*.parquet")}

    assert {name.split(".")[0] for name in exported()} == {"marts", "core", "meta"}
    assert exported("--table", "bi") == {table.name for table in TABLES}


def test_an_analysts_own_schema_bi_survives(cli, project, edit, tmp_path):
    edit("""
        drop schema bi cascade;
        delete from meta.table_state where table_name like 'bi.%';
        update meta.build set code_fingerprint = 'of the first release';
        create schema "BI";
        create table bi.notes as select 'mine' as note;
        create table bi."Scenario" as from bi.notes;
        create view bi.scenario_by_country as from bi.notes;
    """)
    export = ("export", tmp_path / "out", "--format", "csv", "--table", "bi", "--db", project.db)
    assert "passthrough refresh" in cli(*export).err

    refreshed = cli("refresh", "--offline", "--data", project.data, "--db", project.db)
    assert refreshed.code == 0 and "rename your own bi.scenario," in " ".join(refreshed.err.split())
    saved = cli("scenario", "--rate", "China=5%", "--name", "five", "--save", "--db", project.db)
    assert saved.code == 0, saved.err
    for name in ("notes", "scenario", "scenario_by_country"):
        assert project.rows(f"from bi.{name}") == [("mine",)]
    assert project.rows("from bi.scenario_by_category where scenario = 'five'")

    assert cli(*export).code == 0
    assert {path.stem for path in (tmp_path / "out").glob("bi.*")} == {
        table.name for table in TABLES
    } - {"bi.scenario", "bi.scenario_by_country"}
