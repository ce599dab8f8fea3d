"""The published lists and USITC's schedule, against a plain reading of the same files."""

import csv
import gzip
import json
import re
import subprocess
import sys

import pytest

from warehouse import connect, run_scenario


def test_every_published_list_keeps_each_of_its_rows(real_data, real_db):
    expected = {}
    for path in (real_data / "policy").glob("*/*.[ct][sx][vt]"):
        lines = [line for line in path.read_text("utf-8").splitlines() if not line.startswith("#")]
        n_rows = len([*filter(None, csv.reader(lines))]) - (path.suffix == ".csv")
        expected[f"{path.parent.name}/{path.name}"] = n_rows
    with connect(real_db) as connection:
        query = "select source_file, count(distinct row_number) from raw.policy_row group by all"
        found = dict(connection.sql(query).fetchall())
    assert len(expected) == 30 and {name: found.get(name) for name in expected} == expected


def test_the_schedules_average_rate_is_that_of_its_lines(real_data, real_db):
    file = "yale-73abc0a/hts_2025_basic.json.gz"
    rates = {}
    for line in json.loads(gzip.decompress((real_data / "policy" / file).read_bytes())):
        if line["htsno"] and line["general"]:
            terms = re.findall(
                r"(?:^|\+) *([\d.]+)%(?: on the entire set)? *(?=\+|$)", line["general"]
            )
            rates[line["htsno"].replace(".", "")] = sum(map(float, terms)) / 100
    with connect(real_db) as connection:
        query = "select hts_code, sum(value_usd) from staging.trade where trade_year = 2024"
        imports = dict(connection.sql(f"{query} group by all").fetchall())
    duty = sum(usd * rates.get(code, rates.get(code[:8], 0)) for code, usd in imports.items())
    measure = {"rates": {"file": file, "specific_duties": "ignore"}}
    coverage = run_scenario({"measure": measure}, real_db, trade_year=2024).coverage
    assert coverage.average_rate == pytest.approx(duty / sum(imports.values()), rel=1e-9)


def test_stored_tables_are_read_without_polars(real_db):
    script = (
        "import sys, warehouse; warehouse.run_scenario('us-tariffs', sys.argv[1]);"
        "sys.exit('polars' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, real_db], check=False).returncode == 0
