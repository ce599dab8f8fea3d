"""Runs some of the warehouse's models on a few made-up rows."""

import duckdb

from transforms.runner import Build, TableState
from transforms.settings import Settings
from transforms.table import SCHEMAS
from warehouse.pipeline.build import all_models, all_tables


def run_models(names, given, **settings):
    """`given` maps tables to rows, as dicts; other inputs are empty. Returns a function of a query."""
    models = [model for model in all_models() if model.name in names]
    inputs = {name for model in models for name in model.reads} - set(names)
    build = Build(duckdb.connect(), Settings(settings))
    for schema in SCHEMAS:
        build.connection.execute(f"create schema {schema}")
    for table in (table for table in all_tables() if table.name in inputs):
        build.create(table)
        build.record(table, TableState(table.name, ""))
        for row in given.get(table.name, ()):
            marks = ", ".join("?" * len(row))
            insert = f"insert into {table.name} ({', '.join(row)}) values ({marks})"
            build.connection.execute(insert, list(row.values()))
    build.run(models)
    return lambda query: build.connection.sql(f"{query} order by all").fetchall()
