"""Writes the dashboard as the zip file that Superset imports. Its YAML is written as JSON."""

import json
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from dashboard.catalog import Catalog
from dashboard.charts import CORE, HEADLINE, LABELS, SIZE, Chart

DATABASE = "pce-passthrough"
SLUG = "pce-passthrough"
SCENARIO_FILTER = "NATIVE_FILTER-scenario"
_PAGE_WIDTH = 12
Config = dict[str, Any]


def write_bundle(catalog: Catalog, uri: str, path: Path) -> None:
    with ZipFile(path, "w") as bundle:
        for name, config in _configs(catalog, uri):
            text = json.dumps({"version": "1.0.0", **config}, indent=2, ensure_ascii=False)
            bundle.writestr(f"{SLUG}/{name}.yaml", text)


def choice_of(scenario: str) -> Config:
    """The state of the scenario filter."""
    return {
        "extraFormData": {"filters": [{"col": "scenario", "op": "IN", "val": [scenario]}]},
        "filterState": {"value": [scenario]},
    }


def identity(name: str) -> str:
    """The same in every bundle, so that a second import makes no copies."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, f"{SLUG}/{name}"))


def _configs(catalog: Catalog, uri: str) -> Iterator[tuple[str, Config]]:
    yield "metadata", {"type": "Dashboard"}
    yield "databases/warehouse", _database(uri)
    for table in catalog.columns:
        yield f"datasets/warehouse/{table}", _dataset(catalog, table)
    for number, chart in enumerate(catalog.charts):
        yield f"charts/{number}", _chart(chart)
    yield "dashboards/starter", _dashboard(catalog)


def _database(uri: str) -> Config:
    return {
        "uuid": identity("database"),
        "database_name": DATABASE,
        "sqlalchemy_uri": uri,
        "expose_in_sqllab": True,
        "allow_dml": False,
        "allow_csv_upload": False,
        "extra": {},
    }


def _dataset(catalog: Catalog, table: str) -> Config:
    columns = {name: (kind, comment) for name, kind, comment in catalog.columns[table]}
    metrics = [each for chart in catalog.charts if chart.table == table for each in chart.metrics]
    if "headline_constant_dollar_pp" in columns:
        metrics += [*HEADLINE, *CORE, SIZE]
    # Scenarios are the one alternative left in rows, so a metric is blank where they are mixed.
    guard = "case when count(distinct scenario) = 1 then {} end" if "scenario" in columns else "{}"
    return {
        "uuid": identity(table),
        "database_uuid": identity("database"),
        "schema": "bi",  # without the catalog, which is the file's name
        "table_name": table,
        "main_dttm_col": "month" if "month" in columns else None,
        "columns": [
            {
                "column_name": name,
                "verbose_name": LABELS.get(name),
                "type": kind,
                "description": comment,
                "is_dttm": kind == "DATE",
                "groupby": kind != "DOUBLE",
                "filterable": True,
            }
            for name, (kind, comment) in columns.items()
        ],
        "metrics": [
            {
                "metric_name": metric.name,
                "expression": guard.format(metric.expression),
                "d3format": metric.number_format,
            }
            for metric in dict.fromkeys(metrics)
        ],
    }


def _chart(chart: Chart) -> Config:
    names = [metric.name for metric in chart.metrics]
    query: Config
    if not chart.by:
        query = {"metric": names[0], "y_axis_format": chart.metrics[0].number_format}
    elif chart.look["viz_type"] == "table":
        query = {"metrics": names, "groupby": chart.by}
    else:
        query = {"metrics": names, "x_axis": chart.by[0]}
    return {
        "uuid": identity(chart.title),
        "dataset_uuid": identity(chart.table),
        "slice_name": chart.title,
        "viz_type": chart.look["viz_type"],
        "params": chart.look | query,
    }


def _dashboard(catalog: Catalog) -> Config:
    label = "SYNTHETIC DATA: " if catalog.synthetic else ""
    scenario = _filter(catalog, "Scenario", "scenario", "scenario") | {
        "id": SCENARIO_FILTER,
        "controlValues": {"multiSelect": False, "enableEmptyFilter": True},
        "defaultDataMask": choice_of(catalog.first_scenario),
    }
    filters = [scenario]
    if "tariff_exposure" in catalog.columns:
        filters.append(_filter(catalog, "Exposure to", "tariff_exposure", "country_name"))
    return {
        "uuid": identity("dashboard"),
        "slug": SLUG,
        "dashboard_title": f"{label}Tariffs and US consumer prices",
        "published": True,
        "position": _layout(catalog),
        "metadata": {
            "native_filter_configuration": filters,
            # A click on a partner would narrow some charts, and silently leave the others whole.
            "cross_filters_enabled": False,
        },
    }


def _filter(catalog: Catalog, name: str, table: str, column: str) -> Config:
    """It applies to the charts whose table's name begins with `table`."""
    others = [n for n, chart in enumerate(catalog.charts, 1) if not chart.table.startswith(table)]
    return {
        "id": f"NATIVE_FILTER-{column}",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "name": name,
        "targets": [{"datasetUuid": identity(table), "column": {"name": column}}],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": others},
        "controlValues": {"multiSelect": True},
        "defaultDataMask": {"extraFormData": {}, "filterState": {}},
        "cascadeParentIds": [],
    }


def _layout(catalog: Catalog) -> Config:
    """A tree of nodes, each listed under its id. Charts are numbered from 1."""
    nodes: Config = {"DASHBOARD_VERSION_KEY": "v2"}

    def add(kind: str, parents: list[str], name: str = "", **meta: Any) -> list[str]:
        name = name or f"{kind}-{len(nodes)}"
        nodes[name] = {"id": name, "type": kind, "parents": parents, "children": [], "meta": meta}
        if parents:
            nodes[parents[-1]]["children"].append(name)
        return [*parents, name]

    grid = add("GRID", add("ROOT", [], "ROOT_ID"), "GRID_ID")
    plain = {"background": "BACKGROUND_TRANSPARENT"}
    for row in catalog.rows:
        if row.heading:
            add("HEADER", grid, text=row.heading, headerSize="MEDIUM_HEADER", **plain)
        parents = add("ROW", grid, **plain)
        for chart in row.charts:
            add(
                "CHART",
                parents,
                uuid=identity(chart.title),
                chartId=catalog.charts.index(chart) + 1,
                sliceName=chart.title,
                width=_PAGE_WIDTH // len(row.charts),
                height=row.height,
            )
    return nodes
