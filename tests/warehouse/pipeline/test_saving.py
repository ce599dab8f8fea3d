"""Saving and removing a scenario take the path of a refresh, and evaluate only what changed."""

import duckdb
import pytest

from warehouse import PassthroughError
from warehouse.models import stored_scenarios
from warehouse.pipeline import build, saving


@pytest.fixture
def evaluated(monkeypatch):
    """The names of the scenarios that builds have evaluated."""
    names = []

    class Noted(stored_scenarios.Evaluation):
        def __init__(self, store, scenario):
            names.append(scenario.name)
            super().__init__(store, scenario)

    monkeypatch.setattr(stored_scenarios, "Evaluation", Noted)
    return names


def save(project, name, rate, **keys):
    measure = {"name": name, "rate": rate, "start": "2025-03-01"}
    saving.save(project.db, {"name": name, "measure": [measure], **keys}, [], {})


def change(project, statements):
    with duckdb.connect(project.db) as connection:
        connection.execute(statements)


def scenario_tables(project):
    """Every table that has rows for each scenario, rounded against the order of summing."""
    columns = """
        select schema_name || '.' || table_name,
            string_agg(if(data_type = 'DOUBLE', 'NAME::float', 'NAME').replace('NAME', '"' || column_name || '"'))
        from duckdb_columns() where schema_name != 'meta'
        group by all having 'scenario' in list(column_name)
    """
    return {
        name: project.rows(f"select {values} from {name} order by all")
        for name, values in project.rows(columns)
    }


def test_only_what_changed_is_evaluated_and_the_result_is_that_of_evaluating_all(
    project, evaluated
):
    change(project, "create index mine on marts.scenario_summary (scenario)")
    save(project, "inner", "10%")
    save(project, "outer", "5%", include=["inner"])
    assert evaluated == ["inner", "outer"]

    evaluated.clear()
    save(project, "inner", "20%")
    assert sorted(evaluated) == ["inner", "outer"]
    with pytest.raises(PassthroughError, match="outer would then need"):
        saving.remove(project.db, "inner")

    evaluated.clear()
    (project.data / "scenarios" / "table.csv").write_text("country,rate\nall,25%\n")
    project.refresh()
    assert evaluated == ["table"]
    summary = (
        "select total_pp from marts.scenario_summary where scenario = ? order by markup, scope"
    )
    assert sum(project.rows(summary, "outer"), ()) == pytest.approx(
        sum(project.rows(summary, "table"), ())
    )
    assert project.rows("select index_name from duckdb_indexes()") == [("mine",)]

    piecemeal = scenario_tables(project)
    change(project, "drop table staging.scenario_version")
    forget = "update meta.table_state set fingerprint = '' where table_name like '%.scenario%'"
    change(project, f"{forget} and table_name not like 'raw.%'")
    project.refresh()
    assert "uniform-10" in evaluated and scenario_tables(project) == piecemeal


def test_saving_keeps_to_the_memory_limit_and_refuses_a_shadowing_macro(project, monkeypatch):
    (project.data / "passthrough.toml").write_text('synthetic = true\nmemory_limit = "300MiB"\n')
    assert project.refresh().rebuilt == ()
    change(project, "create macro abs(x) as 0")
    limits, guard = [], build.analysts.refuse_shadowing_macros

    def noting_the_limit(connection, models):
        limits.extend(connection.sql("select current_setting('memory_limit')").fetchone())
        guard(connection, models)

    monkeypatch.setattr(build.analysts, "refuse_shadowing_macros", noting_the_limit)
    before = project.db.read_bytes()
    with pytest.raises(PassthroughError, match=r"macro main\.abs"):
        save(project, "mine", "10%")
    assert limits == ["300.0 MiB"] and project.db.read_bytes() == before


def test_a_raw_table_that_was_changed_by_hand_needs_a_refresh(project):
    change(project, "delete from raw.hicp")
    with pytest.raises(PassthroughError, match=r"raw\.hicp .* `passthrough refresh`"):
        save(project, "mine", "10%")
