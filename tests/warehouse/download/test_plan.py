"""Which years and months are asked for, and which files a refresh can do without."""

import json
import logging
from datetime import date
from urllib.parse import parse_qs, urlsplit

import polars as pl
import pytest

from tests.census_files import bulk_record
from tests.publishers import zipped
from warehouse.download import catalogue, plan

KEY = "0123456789abcdef0123456789abcdef01234567"
NAICS_PULL = [
    ["NAICS", "CON_VAL_MO", "CAL_DUT_MO", "COMM_LVL", "CTY_CODE", "time"],
    ["334111", "1000", "250", "NA6", "-", "2024-01"],
]


def failed(outcomes):
    return sorted(name for name, each in outcomes.items() if each.has_failed)


def zips_sent(server):
    return sorted(name for name, n_bytes in server.sent.items() if n_bytes and ".ZIP" in name)


@pytest.fixture
def on(monkeypatch):
    return lambda *day: monkeypatch.setattr(plan, "today", lambda: date(*day))


@pytest.fixture
def publish(server):
    """`publish(2025, 3)` adds a bulk file of one record."""

    def add(year, *months):
        for month in months:
            record = bulk_record(
                "8471300100", "5700", "07", f"{year}{month:02}", month=(9, 1), year=(9, 1)
            )
            server.files[f"IMDB{year % 100}{month:02}.ZIP"] = zipped({"imp_detl.txt": record})

    return add


def test_addresses_are_the_publishers():
    assert catalogue.trade_of_year(2025).path == "trade/downloads/2025/Merch/im_m/IMDB2512.ZIP"
    assert catalogue.duties_of_month(2026, 3).path == "trade/downloads/2026/Merch/im_m/IMDB2603.ZIP"
    assert catalogue.concordance(2025).name == "census/impconcord25.xlsx"
    assert catalogue.concordance(2017).name == "census/impconcord17.xls"


def test_2024_stays_beside_the_latest_and_the_chosen_years(server, downloaded, publish, on, caplog):
    caplog.set_level(logging.INFO, "passthrough")
    on(2026, 12, 20)
    (downloaded / "downloads/census/IMDB2412.ZIP").unlink()
    publish(2018, 12), publish(2025, 12), publish(2026, 9, 10)
    outcomes = server.download(downloaded, trade_years=[2018])
    assert zips_sent(server) == ["IMDB1812.ZIP", "IMDB2412.ZIP", "IMDB2512.ZIP", "IMDB2610.ZIP"]
    assert caplog.messages[0].startswith("About 1.00 GB")
    assert failed(outcomes) == []
    assert "impconcord24.xlsx stands in" in outcomes["impconcord25.xlsx"].problem
    assert "impconcord17.xls stands in" in outcomes["impconcord18.xls"].problem


def test_an_older_concordance_is_fetched_to_stand_in(server, downloaded):
    (downloaded / "downloads/census/impconcord24.xlsx").unlink()
    concordance = server.files.pop("impconcord24.xlsx")
    assert failed(server.download(downloaded)) == ["impconcord24.xlsx"]
    server.files["impconcord22.xlsx"] = concordance
    assert failed(server.download(downloaded)) == []
    assert (downloaded / "downloads/census/impconcord22.xlsx").exists()


@pytest.mark.parametrize(("month", "missing"), [(1, []), (3, []), (4, ["IMDB2512.ZIP"])])
def test_last_years_trade_is_a_fault_only_once_it_is_due(server, downloaded, on, month, missing):
    on(2026, month, 15)
    assert failed(server.download(downloaded)) == missing


def test_an_earlier_year_is_kept_but_no_longer_asked_for(server, downloaded, publish, on):
    publish(2025, 12), publish(2026, 12)
    on(2026, 2, 15)
    server.download(downloaded)
    on(2027, 2, 15)
    server.download(downloaded)
    assert len(server.asked_for("IMDB2512")) == len(server.asked_for("IMDB2612")) == 1
    assert (downloaded / "downloads/census/IMDB2512.ZIP").exists()


def test_a_month_is_kept_as_a_digest_and_fetched_once(server, downloaded, on):
    flows = [
        ("0101210010", "1220", "07", (100, 0)),
        ("8471300100", "5700", "07", (1000, 250)),
        ("8471300100", "5700", "09", (30, 6)),
        ("8471300100", "2010", "07", (500, 1)),
        ("8703230140", "5880", "07", (0, 0)),
    ]
    records = [bulk_record(*key, "202505", month=month, year=(7777, 77)) for *key, month in flows]
    server.files["IMDB2505.ZIP"] = zipped({"IMP_DETL.TXT": "".join(records)})
    on(2025, 8, 1)  # June is not out yet
    assert failed(server.download(downloaded)) == failed(server.download(downloaded)) == []
    assert pl.read_parquet(
        downloaded / "downloads/census/months/imports_2025-05.parquet"
    ).to_dicts() == [
        {"time": "2025-05", "I_COMMODITY": "0101210010", "CON_VAL_MO": 100, "CAL_DUT_MO": 0},
        {"time": "2025-05", "I_COMMODITY": "8471300100", "CON_VAL_MO": 1530, "CAL_DUT_MO": 257},
    ]
    assert len(server.asked_for("IMDB2505")) == 1
    assert list(downloaded.rglob("*2505*")) == []


def test_a_setting_fills_in_months_but_no_december_twice(server, downloaded, publish):
    publish(2024, 11), publish(2025, 1, 3)
    outcomes = server.download(downloaded, months_from="2024-11")
    assert zips_sent(server) == ["IMDB2411.ZIP", "IMDB2501.ZIP", "IMDB2503.ZIP"]
    assert failed(outcomes) == ["imports_2025-02.parquet"]


def test_a_key_takes_the_small_pull_and_is_written_nowhere(server, downloaded, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("CENSUS_API_KEY", KEY)
    server.files["naics"] = json.dumps(NAICS_PULL).encode()
    server.script("naics", {"status": 503})
    outcomes = server.download(downloaded, months_from="2025-01")
    assert (outcomes["imports_naics.json"].outcome, zips_sent(server)) == ("current", [])
    [path] = {path for path, headers in server.requests if KEY in f"{path}{headers}"}
    query = parse_qs(urlsplit(path).query)
    assert (query["key"], query["time"]) == ([KEY], ["from 2024-01"])

    server.script("naics", {"status": 302, "headers": {"Location": f"/invalid_key.html?key={KEY}"}})
    assert "correct CENSUS_API_KEY" in server.download(downloaded)["imports_naics.json"].problem
    assert "imports/naics" in caplog.text and KEY not in caplog.text
    assert not any(
        KEY.encode() in each.read_bytes() for each in downloaded.rglob("*") if each.is_file()
    )


def test_producer_prices_come_with_a_setting(server, downloaded):
    server.files["pc.data.4.Food"] = server.files["ei.data.01.BEAImport"].replace(
        b"EIUIR", b"PCU311111311111"
    )
    assert "pc.data.4.Food" not in server.download(downloaded)
    outcomes = server.download(downloaded, producer_prices=True)
    assert (outcomes["pc.data.4.Food"].outcome, failed(outcomes)) == ("current", [])


@pytest.mark.parametrize("answer", [{"status": 403}, {"status": 503}, {"body": b"<html>No</html>"}])
def test_a_refused_household_table_is_a_note(server, downloaded, caplog, answer):
    name = "cu-income-deciles-before-taxes-2024.xlsx"
    server.script(name, answer)
    caplog.set_level(logging.WARNING, "passthrough")
    outcomes = server.download(downloaded)
    assert (failed(outcomes), caplog.messages) == ([], [])
    assert "in a browser" in outcomes[name].problem
    [request] = server.asked_for(name)
    assert request["User-Agent"].startswith("pce-passthrough/")
