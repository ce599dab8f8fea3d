"""Cagan's and Campbell and Lusher's methods on the real files: the figures of their docs pages."""

import polars as pl
import pytest
from scipy.stats import spearmanr


def test_every_industry_file_is_read(real):
    series = (
        "select count(distinct series_id) from raw.producer_price where source_file like '%.xlsx'"
    )
    assert real.sql(series).fetchall() == [(40,)]
    cell = "select value from raw.producer_price where series_id = 'PCUOMFG--OMFG--' and month = '2020-04-01'"
    assert real.sql(cell).fetchall() == [(186.5,)]
    spans = "select classification, min(year), max(year) from raw.nber_industry group by all order by all"
    assert real.sql(spans).fetchall() == [("naics", 1958, 2011), ("sic", 1958, 2011)]


def test_most_of_a_cost_change_arrives_within_its_year(real):
    query = "select source, count(*), median(weight) from marts.lag_estimate where lag = 0 and period = 'year' group by all order by all"
    assert real.sql(query).fetchall() == [
        ("nber_naics", 469, pytest.approx(0.73, abs=0.005)),
        ("nber_sic", 459, pytest.approx(0.70, abs=0.005)),
    ]


def test_the_pooled_quarterly_lags(real):
    query = (
        "select weight, std_error, n_producers, is_used from marts.pooled_lag_estimate order by lag"
    )
    assert real.sql(query).fetchall() == [
        pytest.approx((weight, error, 119, True), abs=0.005)
        for weight, error in [(0.50, 0.036), (0.23, 0.042), (0.27, 0.022)]
    ]


def test_grain_falls_just_short_of_world_traded_by_beas_own_cells(real):
    query = """select traded_share, is_world_traded from marts.world_traded_commodity
        where year = 2017 and commodity_code = '1111B0'"""
    exports, imports, output = 8886, 1647, 57259
    share = (exports + imports) / (output + imports)
    assert real.sql(query).fetchall() == [(pytest.approx(share, abs=1e-4), False)]


def test_benchmark_offshoring_sums_to_beas_summary_matrix(real):
    ours = "select year, sum(broad_musd) from marts.offshoring where is_benchmark group by all"
    beas = "select year, sum(imported_musd) from core.io_use where year in (2007, 2012, 2017) group by all"
    assert dict(real.sql(ours).fetchall()) == pytest.approx(
        dict(real.sql(beas).fetchall()), rel=0.001
    )


def test_the_model_beats_both_random_walks(real):
    query = "select method, mean_absolute_error from marts.offshoring_backtest where held_out_year = 2017"
    assert dict(real.sql(query).fetchall()) == pytest.approx(
        {
            "imports": 0.435,
            "penetration": 0.437,
            "random_walk": 0.456,
            "random_walk_with_drift": 0.668,
        },
        abs=0.001,
    )


def test_rank_correlation_with_wright(real, real_data):
    wright = pl.read_csv(real_data / "expected" / "offshoring_naics_wright.csv").filter(year=2007)
    ours = real.sql(
        """select industry_code, naics_code, broad_share, narrow_share from marts.offshoring
        join core.commodity_naics on industry_code = commodity_code where year = 2007"""
    ).pl()
    pairs = (
        ours.join(wright.drop_nulls(), how="cross")
        .filter(pl.col("naics").cast(pl.String).str.starts_with(pl.col("naics_code")))
        .group_by("industry_code", "broad_share", "narrow_share")
        .agg(pl.col("offsh").mean())
    )
    assert len(pairs) == 216
    correlations = [
        spearmanr(pairs[share], pairs["offsh"]).statistic
        for share in ("broad_share", "narrow_share")
    ]
    assert correlations == pytest.approx([0.46, 0.47], abs=0.005)


def test_every_path_ends_at_its_static_result(real):
    gaps = real.sql(
        """select arg_max(cumulative_pp, quarter) / static.total_pp - 1
        from marts.scenario_summary as static
        left join marts.scenario_by_quarter using (scenario, markup, scope)
        group by scenario, markup, scope, static.total_pp"""
    ).fetchall()
    assert len(gaps) >= 4
    assert max(abs(gap) for (gap,) in gaps) < 1e-7
