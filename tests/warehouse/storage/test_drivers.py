"""The published file in the drivers behind BI tools: renamed, and far from its data folder."""

import json
import os
import shutil
import subprocess
import sys

import pandas
import pytest
import sqlalchemy

from warehouse.storage.database import table_names

SHARES = "select year, scope, total from marts.import_share order by year, scope"
_READ_EVERYTHING = f"""
import json, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
tables = connection.sql("select table_schema || '.' || table_name from information_schema.tables")
print(json.dumps({{
    "version": duckdb.__version__,
    "tables": [
        name for (name,) in tables.fetchall()
        if connection.sql(f"select max(columns(*)) from {{name}}").fetchall()
    ],
    "shares": connection.sql("{SHARES}").fetchall(),
    "comment": connection.sql(
        "select comment from duckdb_tables() where table_name = 'import_share'"
    ).fetchall()[0][0],
}}))
"""


@pytest.fixture
def moved(sample_db, tmp_path):
    return shutil.copy(sample_db, tmp_path / "Price model (copy).db")


@pytest.mark.parametrize(("which", "version"), [("OLD", "1.0."), ("NEW", "2.")])
def test_opens_in_other_versions_of_duckdb(moved, sample, which, version):
    variable = f"PASSTHROUGH_TEST_DUCKDB_{which}"
    if not os.environ.get(variable):
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"set {variable} to a folder made by `pip install --target` with duckdb {version}x")
    printed = subprocess.check_output(
        [sys.executable, "-c", _READ_EVERYTHING, moved.name],
        cwd=moved.parent,
        env=os.environ | {"PYTHONPATH": os.path.realpath(os.environ[variable])},
    )
    found = json.loads(printed)
    assert found["version"].startswith(version)
    assert set(found["tables"]) == table_names(sample)
    assert found["shares"] == [list(row) for row in sample.sql(SHARES).fetchall()]
    assert "Key: year, scope" in found["comment"]


def test_opens_through_sqlalchemy_and_pandas(moved, sample):
    engine = sqlalchemy.create_engine(f"duckdb:///{moved}", connect_args={"read_only": True})
    assert "import_share" in sqlalchemy.inspect(engine).get_table_names(schema="marts")
    assert pandas.read_sql(SHARES, engine).equals(sample.sql(SHARES).df().astype({"year": "int64"}))
    engine.dispose()


def test_the_file_names_no_folder(sample_db, sample_data):
    assert os.fsencode(sample_data.parent) not in sample_db.read_bytes()
