"""Reruns a few models on the sample's tables after a change, which is quicker than a refresh."""

import duckdb
import pytest

from analytics.leontief import one_blas_thread
from transforms.runner import Build, TableState
from transforms.settings import Settings
from transforms.table import SCHEMAS, sql_text
from warehouse.pipeline.build import all_models, all_tables


@pytest.fixture(autouse=True, scope="module")
def _one_thread():
    with one_blas_thread():
        yield


@pytest.fixture(scope="session")
def graph():
    return all_models(), {table.name: table for table in all_tables()}


@pytest.fixture
def rerun(sample_db, graph):
    """`rerun(tables, change, settings, without)` returns the `Build` that made those tables."""
    all_of_them, declared = graph

    def run(tables, change="", settings=None, without=()):
        models = [model for model in all_of_them if model.name in tables]
        connection = duckdb.connect(config={"threads": 1})
        connection.execute("; ".join(f"create schema {schema}" for schema in SCHEMAS))
        connection.execute(f"attach {sql_text(str(sample_db))} as original (read_only)")
        build = Build(connection, Settings(settings or {}))
        unbuilt = "select table_name from original.meta.table_state where needs is not null"
        without = {*without, *(name for (name,) in connection.sql(unbuilt).fetchall())}
        for name in {name for model in models for name in model.reads} - set(tables):
            if name not in without:
                connection.execute(f"create table {name} as from original.{name}")
            build.record(
                declared[name], TableState(name, "", needs=name if name in without else None)
            )
        connection.execute(f"detach original; {change}")
        build.run(models)
        return build

    return run
