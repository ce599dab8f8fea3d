"""The starter dashboard without Superset, which `make superset-check` adds."""

import json
import re
import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest
import sqlalchemy

from dashboard.bundle import write_bundle
from dashboard.catalog import DashboardError, read_catalog, safe_uri
from dashboard.charts import CHARTS
from dashboard.comparing import difference
from warehouse.storage.database import attach

PAGE = Path(__file__).parents[2] / "docs" / "how-to" / "bi-tools.md"
DATES = ("month", "date")  # Superset sends these as milliseconds
BY_COUNTRY = next(chart for chart in CHARTS if chart.table == "scenario_by_country")


def bundle_of(db, folder):
    write_bundle(read_catalog(db), safe_uri(db), folder / "dashboard.zip")
    with ZipFile(folder / "dashboard.zip") as bundle:
        return {name.split("/", 1)[1]: json.loads(bundle.read(name)) for name in bundle.namelist()}


@pytest.fixture(scope="module")
def bundle(sample_db, tmp_path_factory):
    return bundle_of(sample_db, tmp_path_factory.mktemp("bundle"))


def rows_of(connection, bundle, chart, scenarios):
    """What Superset would fetch for a chart, by the metrics in the bundle."""
    dataset = bundle[f"datasets/warehouse/{chart.table}.yaml"]
    sql = {each["metric_name"]: each["expression"] for each in dataset["metrics"]}
    labels = [f"epoch_ms({name}) as {name}" if name in DATES else name for name in chart.by]
    columns = ", ".join(
        [*labels, *(f'{sql[each.name]} as "{each.name}"' for each in chart.metrics)]
    )
    query = f"select {columns} from bi.{chart.table}"
    if chart.table.startswith("scenario"):
        query += f" where scenario in {scenarios}"
    query += f" group by ({', '.join(chart.by)})"
    if size := chart.look.get("timeseries_limit_metric"):
        query += f" order by {sql[size]} desc limit {chart.look['row_limit']}"
    return connection.sql(query).pl().to_dicts()


@pytest.mark.parametrize("chart", CHARTS, ids=lambda chart: chart.title)
def test_a_chart_gives_what_the_marts_give(sample, bundle, chart):
    rows = rows_of(sample, bundle, chart, ["tariffs-2018"])
    assert rows and "bi." not in chart.expected
    assert difference(sample, chart, "tariffs-2018", rows) is None


def test_the_check_notices_a_wrong_number_and_a_missing_row(sample, bundle):
    first, *others = rows_of(sample, bundle, BY_COUNTRY, ["uniform-10"])
    name = BY_COUNTRY.metrics[1].name
    for wrong in ([first | {name: first[name] * 1.0001}, *others], others):
        assert first["country_name"] in difference(sample, BY_COUNTRY, "uniform-10", wrong)


def test_a_sum_of_two_scenarios_is_blank(sample, bundle):
    numbers = [chart for chart in CHARTS if not chart.by]
    both = ["uniform-10", "tariffs-2018"]
    assert numbers
    for chart in numbers:
        assert rows_of(sample, bundle, chart, both) == [{chart.metrics[0].name: None}]


def test_the_demos_dashboard_says_that_it_is_synthetic(bundle):
    assert bundle["dashboards/starter.yaml"]["dashboard_title"].startswith("SYNTHETIC DATA")


def test_charts_of_a_table_that_was_not_built_are_left_out(project, tmp_path):
    with attach(project.db, read_only=False) as connection:
        connection.execute("drop table bi.tariff_exposure")
    text = json.dumps(bundle_of(project.db, tmp_path))
    assert BY_COUNTRY.title in text and "xposure" not in text and "10 points" not in text


def test_a_warehouse_without_the_schema_or_no_warehouse(project, tmp_path):
    with attach(project.db, read_only=False) as connection:
        connection.execute("drop schema bi cascade")
    for db in (project.db, tmp_path / "it's not there.duckdb"):
        with pytest.raises(DashboardError, match="passthrough refresh"):
            read_catalog(db)


def test_the_documented_uri_reads_the_warehouse_and_no_other_file(sample_db, tmp_path):
    db = shutil.copy(sample_db, tmp_path / "passthrough.duckdb")
    documented = set(re.findall(r"duckdb:///\S+?\.duckdb(\?[\w=&]+)?", PAGE.read_text("utf-8")))
    assert {f"duckdb:///{db}{options}" for options in documented} == {safe_uri(db)}
    (trial := tmp_path / "trial.txt").write_text("harmless")
    engine = sqlalchemy.create_engine(safe_uri(db))
    with engine.connect() as connection:
        assert connection.exec_driver_sql("select * from bi.scenario").fetchall()
        with pytest.raises(sqlalchemy.exc.DBAPIError, match="disabled by configuration"):
            connection.exec_driver_sql(f"select * from read_text('{trial}')")
    engine.dispose()
