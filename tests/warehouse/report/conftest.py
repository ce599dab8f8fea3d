import shutil

import pytest

from warehouse import connect
from warehouse.report.marts import Marts
from warehouse.report.sections import compose
from warehouse.storage.database import attach


@pytest.fixture
def composed(sample_db, tmp_path):
    """`composed(sql)` gives the report of a copy of the sample that the statements have changed."""

    def make(statements=""):
        db = sample_db
        if statements:
            db = shutil.copy(sample_db, tmp_path / "changed.duckdb")
            with attach(db, read_only=False) as connection:
                connection.execute(statements)
        with connect(db) as connection:
            report = compose(Marts(connection))
        return report, {section.label: section for section in report.sections}

    return make
