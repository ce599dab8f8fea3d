import shutil

import pytest

from warehouse.storage.database import attach


@pytest.fixture
def changed(sample_db, tmp_path):
    def make(statements):
        db = shutil.copy(sample_db, tmp_path / "changed.duckdb")
        with attach(db, read_only=False) as connection:
            connection.execute(statements)
        return db

    return make


def test_the_latest_month_in_a_few_lines(cli, sample_db, sample):
    [(rate, low, high, excess)] = sample.sql(
        """select max(collected_rate), min(arrived_pct), max(arrived_pct), max(excess_pct)
        from marts.tariff_tracker where month = '2025-12-01' and aggregate = 'core_goods'"""
    ).fetchall()
    shown = cli("tracker", "--db", sample_db)
    lines = shown.out.splitlines()
    assert lines[0].startswith(f"Customs collected {rate:.1%} of the value of imports in December")
    [goods] = [" ".join(line.split()) for line in lines if line.startswith("Core goods")]
    assert goods.endswith(f"{low:.2f} to {high:.2f} {excess:.2f} 100%")
    assert len(lines) < 20 and "SYNTHETIC" in lines[-1]
    assert "not proof" in shown.err


def test_json_gives_every_aggregate_of_the_month_asked_for(cli, sample_db):
    rows = cli("tracker", "--month", "2025-06", "--format", "json", "--db", sample_db).json()
    assert len(rows) == 20
    assert {row["month"] for row in rows} == {"2025-06-01"}
    absent = cli("tracker", "--month", "2031-01", "--db", sample_db)
    assert absent.code == 1 and "from 2025-01 to 2025-12" in absent.err


def test_what_is_missing_is_said(cli, changed):
    db = changed(
        """update marts.tariff_tracker set n_missing_months = 3, thin_share = 0.02, excess_pct = null;
        drop table marts.tracker_slope"""
    )
    said = " ".join(cli("tracker", "--db", db).err.split())
    assert "3 earlier months" in said and 'download.months_from = "2025-01"' in said
    assert "2.0% of the imported content" in said and "No file has PCE prices" in said


def test_a_warehouse_from_before_the_tracker_asks_for_a_refresh(cli, changed):
    shown = cli("tracker", "--db", changed("drop table marts.tariff_tracker"))
    assert shown.code == 1 and "passthrough refresh" in shown.err
