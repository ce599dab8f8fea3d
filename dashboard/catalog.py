"""What a warehouse file holds for the dashboard."""

from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from dashboard.charts import ROWS, Chart, Row

_FIRST_SHOWN = ("us-tariffs", "uniform-10")
_OUR_COLUMNS = """
    select table_name, list((column_name, data_type, comment) order by column_index)
    from duckdb_columns()
    where schema_name = 'bi'
        and 'bi.' || table_name in (select table_name from meta.table_state where needs is null)
    group by table_name
"""


class DashboardError(Exception):
    """The message says what is wrong and what to do."""


@dataclass(frozen=True)
class Catalog:
    """`columns` gives the name, type and comment of each column, by table of `bi`."""

    columns: dict[str, list[tuple[str, str, str]]]
    scenarios: list[str]
    synthetic: bool

    @property
    def first_scenario(self) -> str:
        return next(each for each in (*_FIRST_SHOWN, *self.scenarios) if each in self.scenarios)

    @property
    def rows(self) -> list[Row]:
        """The layout, less the charts whose table was not built."""
        built = {*self.columns, None}
        rows = [
            replace(
                row, charts=[each for each in row.charts if {each.table, each.also_needs} <= built]
            )
            for row in ROWS
        ]
        return [row for row in rows if row.charts]

    @property
    def charts(self) -> list[Chart]:
        return [chart for row in self.rows for chart in row.charts]


def connect(db: Path) -> duckdb.DuckDBPyConnection:
    """Attached, because a process can open a file with one configuration only: Superset's."""
    connection = duckdb.connect()
    path = str(db).replace("'", "''")
    connection.execute(f"attach '{path}' as warehouse (type duckdb, read_only); use warehouse")
    return connection


def read_catalog(db: Path) -> Catalog:
    if db.name.lower().split(".")[0] == "bi":
        raise DashboardError(f"Rename {db}: DuckDB would confuse it with its schema bi.")
    try:
        with connect(db) as connection:
            columns = dict(connection.execute(_OUR_COLUMNS).fetchall())
            if "scenario" not in columns:
                raise DashboardError(
                    f"{db} lacks the table bi.scenario. Run `passthrough refresh`; "
                    "`passthrough status` then says what is lacking."
                )
            [(scenarios, synthetic)] = connection.execute(
                "select list(scenario order by scenario), bool_or(synthetic) from bi.scenario"
            ).fetchall()
    except duckdb.Error as error:
        raise DashboardError(
            f"{db} cannot be read as a warehouse ({str(error).splitlines()[0]}). "
            "Build it with `passthrough refresh`, or name another, as in DB=demo.duckdb."
        ) from None
    return Catalog(columns, scenarios, synthetic)


def safe_uri(db: Path) -> str:
    """Without the second option, SQL Lab can read every file that the server can."""
    return f"duckdb:///{db.resolve()}?access_mode=read_only&enable_external_access=false"
