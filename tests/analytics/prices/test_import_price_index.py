"""From BLS's series to the map, the index and the contributions."""

from datetime import date

import numpy as np
import pytest

from transforms.errors import PassthroughError
from warehouse.sample import prices
from warehouse.sample.economy import Sample

MAP = ["marts.import_price_map"]
INDEX = [
    *MAP,
    "staging.import_price_effect",
    "marts.import_price_coverage",
    "marts.import_price_index",
    "marts.import_price_contribution",
]
CORE = "markup = 'constant_percent' and scope = 'core'"


def only_prices(series):
    """SQL that replaces all import prices by {series: {month of 2020: level}}."""
    rows = ", ".join(
        f"('{name}', date '2020-{month:02}-01', {value}, 'test')"
        for name, levels in series.items()
        for month, value in levels.items()
    )
    return f"delete from core.import_price; insert into core.import_price values {rows};"


def series_of(connection, commodity, month):
    query = (
        "select series_id, share from marts.import_price_map where commodity_code = ? and month = ?"
    )
    return dict(connection.execute(query, [commodity, month]).fetchall())


@pytest.mark.parametrize(
    ("commodity", "month", "series"),
    [
        ("1111B0", "2020-01-01", "EIUIZ111"),  # footnote 7
        ("334413", "2020-01-01", "EIUIZ3344"),
        ("339930", "2025-01-01", "EIUIZ3399"),  # 33993 has its first level, but no change yet
        ("339930", "2025-02-01", "EIUIZ33993"),
        ("316000", "2020-01-01", "EIUIR400"),
        ("337122", "2020-01-01", "EIUIR41000"),  # before the whole of sector 33
    ],
)
def test_the_most_detailed_series_with_data_prices_a_commodity(sample, commodity, month, series):
    assert series_of(sample, commodity, month) == {series: pytest.approx(1)}


def test_services_take_no_price_from_all_imports(sample):
    assert series_of(sample, "481000", "2020-01-01") == {}


def test_naics_only_climbs_to_the_sector_and_drops_the_rest(rerun):
    build = rerun(MAP, settings={"prices.naics_only": True})
    assert series_of(build.connection, "337122", "2020-01-01") == {"EIUIZ33": 1}
    assert series_of(build.connection, "316000", "2020-01-01") == {}


def test_a_series_must_cover_the_whole_commodity_and_end_uses_split_it(rerun):
    flat = {1: 100, 2: 100}
    names = ["EIUIZ11113", "EIUIR1", "EIUIR1EXFUEL", "EIUIR00160"]
    build = rerun(
        MAP,
        only_prices(dict.fromkeys(names, flat))
        + """delete from staging.end_use_share; insert into staging.end_use_share values
        ('1111B0', '00160', 0.5), ('1111B0', '12000', 0.25), ('1111B0', '10000', 0.125), ('1111B0', '50000', 0.125)""",
    )
    assert series_of(build.connection, "1111B0", "2020-02-01") == {
        "EIUIR00160": 0.5,
        "EIUIR1EXFUEL": 0.25,
        "EIUIR1": 0.125,
    }


def test_end_use_shares_follow_trade_and_unlisted_codes_their_neighbours(rerun):
    build = rerun(
        ["staging.end_use_share"],
        """delete from core.import_weight; insert into core.import_weight values
            (2024, '5700', '4202920001', '316000', 60, 0.6), (2024, '5700', '6404119999', '316000', 30, 0.3),
            (2024, '5700', '9999999999', '316000', 10, 0.1), (2017, '5700', '4202920001', '316000', 500, 1);
        delete from raw.hts_naics; insert into raw.hts_naics (source_file, hts_code, naics_code, end_use_code) values
            ('f', '4202920001', '316998', '40040'), ('f', '4202920002', '316998', '41120'),
            ('f', '6404110001', '316210', '40030'), ('f', '6404110002', '316210', '40050')""",
    )
    shares = build.connection.sql("select end_use_code, share from staging.end_use_share")
    assert dict(shares.fetchall()) == pytest.approx({"40040": 0.6, "40030": 0.15, "40050": 0.15})


def test_gaps_are_spread_evenly_and_long_ones_stay_empty(rerun):
    build = rerun(
        MAP,
        only_prices(
            {
                "EIUIZ315": {1: 100, 4: 133.1, 6: 161.051, 10: 500, 11: 550},
                "EIUIZ3344": {1: 100, 3: 121},
                "EIUIZ334": {1: 50, 2: 51},
            }
        ),
    )
    query = """select month(month), series_id, round(change_pct, 6), is_interpolated
        from marts.import_price_map where commodity_code = ? order by month"""
    assert build.connection.execute(query, ["315000"]).fetchall() == [
        *((month, "EIUIZ315", 10, True) for month in range(2, 7)),
        (11, "EIUIZ315", 10, False),
    ]
    assert build.connection.execute(query, ["334413"]).fetchall() == [
        (2, "EIUIZ334", 2, False),
        (3, "EIUIZ3344", 10, True),
    ]


def test_index_and_contribution_by_hand(rerun):
    """Clothing has sensitivities 0.03 + 0.01, oil 0 + 0.02, and unpriced travel 0.02 + 0."""
    build = rerun(
        INDEX,
        only_prices(
            {
                "EIUIZ315": {1: 100, 2: 110, 3: 110, 8: 100, 9: 101},
                "EIUIZ211": {1: 80, 2: 76, 3: 83.6, 4: 90},
            }
        )
        + """delete from marts.commodity_sensitivity; insert into marts.commodity_sensitivity values
        (2019, 'constant_percent', 'core', '315000', '', 0.03, 0.01, 0.04),
        (2019, 'constant_percent', 'core', '211000', '', 0, 0.02, 0.02),
        (2019, 'constant_percent', 'core', 'S00300', '', 0.02, 0, 0.02),
        (2021, 'constant_percent', 'core', '315000', '', 0.5, 0.5, 1)""",
        {"prices.min_coverage": 0.4},
    )
    index, added, coverage = (
        build.connection.sql(f"from marts.import_price_{name} order by month").pl()
        for name in ("index", "contribution", "coverage")
    )
    assert coverage["covered_share"].to_list() == pytest.approx([0.75, 0.75, 0.25, 0.5])
    assert index["month"].dt.month().to_list() == [2, 3, 9]  # April has oil alone
    assert index["change_pct"].to_list() == pytest.approx([5, 10 / 3, 1])
    assert index["index_value"].to_list() == pytest.approx([105, 108.5, 101])
    assert index["base_month"].dt.month().to_list() == [1, 1, 8]
    assert index.select("io_year", "has_earlier_weights").unique().rows() == [(2019, True)]
    assert added["direct_pp"].to_list() == pytest.approx([0.3, 0, 0.03])
    assert added["indirect_pp"].to_list() == pytest.approx([0, 0.2, 0.01])
    assert added["total_12m_pp"].null_count() == 3


def test_too_little_coverage_in_every_month_warns(rerun):
    build = rerun(INDEX[:4], only_prices({"EIUIZ3344": {1: 100, 2: 101}}))
    assert build.states["marts.import_price_index"].n_rows == 0
    assert [each.check_name for each in build.checks if each.n_offending] == [
        "some_month_is_covered"
    ]


def test_the_sample_index_has_every_month_and_twelve_month_sums(sample):
    rows = sample.sql(f"from marts.import_price_contribution where {CORE} order by month").pl()
    assert rows["month"].to_list() == prices.MONTHS.to_list()[1:]
    summed = np.convolve(rows["total_pp"], np.ones(12), "valid")
    assert rows["total_12m_pp"][11:].to_list() == pytest.approx(summed.tolist())
    core = prices.consumer_prices(Sample())["DPCCRG"]
    assert rows["inflation_12m_pct"][-1] == pytest.approx(
        100 * (core[-1] / core[-13] - 1), abs=0.002
    )
    assert rows.filter("has_earlier_weights")["month"].min() == date(2024, 1, 1)


def test_earnings_use_the_narrowest_series_and_bridge_weights(rerun):
    growth = {"05000000": 1, "31000000": 2, "31336001": 3, "42000000": 4, "30000000": 5}
    levels = ", ".join(
        f"('CES{industry}03', date '2019-01-01', 100, ''), ('CES{industry}03', date '2020-01-01', {100 + percent}, '')"
        for industry, percent in growth.items()
    )
    build = rerun(
        ["staging.supplier_earnings", "marts.category_earnings"],
        f"""delete from core.hourly_earnings; insert into core.hourly_earnings values {levels};
        delete from core.pce_bridge; insert into core.pce_bridge values
            (2020, 7, '336111', 60, 0, 0, 40, 100), (2020, 25, '337122', 10, 0, 0, 0, 10),
            (2020, 106, '315000', 10, 0, 0, 0, 10), (2020, 162, '531HSO', 10, 0, 0, 0, 10)""",
    )
    rows = build.connection.sql("select summary_line, change_12m_pct from marts.category_earnings")
    assert dict(rows.fetchall()) == pytest.approx({5: 0.6 * 3 + 0.4 * 4, 9: 2, 32: 5, 52: 1})


def test_a_series_comes_whole_from_the_file_that_reaches_furthest(rerun):
    build = rerun(
        ["core.consumer_price"],
        """delete from raw.consumer_price; insert into raw.consumer_price values
        ('z_old', 'DPCCRG', '2020-01-01', 112), ('z_old', 'DPCCRG', '2020-02-01', 113), ('z_old', 'DPCCRG', '2020-03-01', 113),
        ('new', 'DPCCRG', '2020-03-01', 104), ('new', 'DPCCRG', '2020-04-01', 105), ('z_old', 'DPCERG', '2020-01-01', 111)""",
    )
    kept = build.connection.sql("select series_id, value from core.consumer_price order by all")
    assert kept.fetchall() == [("DPCCRG", 104), ("DPCCRG", 105), ("DPCERG", 111)]
    [warning] = [each for each in build.checks if each.n_offending]
    assert warning.examples == "series_id DPCCRG, used new, passed_over z_old"


def test_two_bases_pasted_into_one_file_stop_the_refresh(rerun):
    with pytest.raises(PassthroughError, match="different bases"):
        rerun(
            ["core.consumer_price"],
            "update raw.consumer_price set value = value / 1.08 where year(month) > 2022",
        )


def test_a_new_month_of_import_prices_rebuilds_nothing_upstream(graph):
    stale = {"raw.import_price"}
    for model in graph[0]:
        if model.reads & stale:
            stale.add(model.name)
    assert "marts.forecast_evaluation" in stale
    assert not stale & {"marts.sensitivity", "staging.end_use_share", "marts.passthrough_estimate"}
    assert "staging.world_price_effect" not in stale
