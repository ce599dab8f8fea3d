"""The tracker on Census's duties to December 2025, against figures worked out apart from it."""

import re

import polars as pl
import pytest

from transforms.series_codes import DETAIL_PRICES, GROUP_PRICES

DECEMBER = "month = '2025-12-01' and markup = 'constant_dollar'"


def test_detail_series_are_those_that_bea_lists_under_the_same_names(real_data, real):
    def plain(name):
        return re.sub(r"[^a-z]", "", re.sub(r"\((part|\d|NPISH).*", "", name).lower())

    beas = pl.read_csv(real_data / "expected" / "nipa_2_4_4U_lines_2022.csv")
    named = {(code, plain(name)) for _, code, name in beas.rows()}
    lines = dict(real.sql("select category_line, category_name from core.category").fetchall())
    assert set(lines) == set(DETAIL_PRICES)
    assert [line for line in lines if (DETAIL_PRICES[line], plain(lines[line])) not in named] == [
        156
    ]
    line_of = dict(beas.select("SeriesCode", "LineNumber").reverse().rows())
    for code, (first, _, name) in GROUP_PRICES.items():
        assert (code, plain(name)) in named
        assert 1 <= line_of[DETAIL_PRICES[first]] - line_of[code] <= 2


def test_every_dollar_of_the_pull_is_kept(real):
    rows = real.sql(
        """select sum(value_usd) / 1e9, sum(duty_usd) / 1e9 from staging.duty_flow
        where year(month) > 2023 group by year(month) order by year(month)"""
    ).fetchall()
    assert rows == [pytest.approx(each, abs=0.05) for each in [(3251.2, 76.2), (3393.5, 260.8)]]


def test_the_effect_of_novembers_rates(real):
    rows = real.sql(
        """select predicted_pct from marts.tariff_tracker
        where month = '2025-11-01' and aggregate in ('core', 'core_goods') order by aggregate, markup"""
    ).fetchall()
    assert [each for (each,) in rows] == pytest.approx([0.75, 1.15, 2.30, 3.02], rel=0.03)


def test_core_goods_above_trend_and_the_slope_across_them(real):
    [(n_lines, excess)] = real.sql(
        f"""select count(*), weighted_avg(excess_pct, purchasers_musd) from marts.tariff_tracker_by_category
        where {DECEMBER} and in_regressions and is_goods and category_name not like 'Used%'"""
    ).fetchall()
    assert (n_lines, excess) == (53, pytest.approx(2.75, rel=0.03))
    [slope] = real.sql(
        f"""select estimate, std_error from marts.tracker_slope
        where {DECEMBER} and effect = 'predicted' and weighting = 'spending' and is_default_trend"""
    ).fetchall()
    assert slope == pytest.approx((0.1, 0.4), abs=0.05)


def test_the_categories_come_near_beas_own_core_index(real):
    [(beas,)] = real.sql(
        """with core as (select year(month) as year, 100 * ln(value) as level from core.consumer_price
            where series_id = 'DPCCRG' and month(month) = 12)
        select sum(level * case year when 2025 then 1 when 2024 then -1 when 2019 then -0.2 when 2014 then 0.2 end) from core"""
    ).fetchall()
    [(ours, covered)] = real.sql(
        f"select excess_pct, covered_share from marts.tariff_tracker where {DECEMBER} and aggregate = 'core'"
    ).fetchall()
    assert covered > 0.95
    assert ours == pytest.approx(beas, abs=0.1)


def test_two_releases_are_never_mixed(real):
    summaries = real.sql(
        """select distinct source_file, max(month) over ()::text from core.consumer_price
        semi join staging.category_price_series using (series_id)"""
    )
    [(older, last_month)] = summaries.fetchall()
    [(newer,)] = real.sql("select distinct price_file from marts.tariff_tracker").fetchall()
    assert last_month == "2022-08-01" and newer != older
