import numpy as np
import pytest
import statsmodels.api as sm

from analytics.lags.estimation import fit_lags, input_price_changes
from analytics.lags.series import PriceMatch, quarterly_series
from warehouse.sample.writers.industry_prices import ANNUAL_WEIGHTS, FOLLOWERS, QUARTERLY_WEIGHTS


def planted(noise):
    random = np.random.default_rng(4)
    costs, wages, errors = random.normal(size=(3, 60))
    return np.convolve(costs, [0.6, 0.3, 0.1])[:60] + wages + 0.2 + noise * errors, costs, wages


def test_planted_lags_are_recovered_across_a_gap():
    prices, costs, wages = planted(1e-6)
    costs[30] = np.nan
    fit = fit_lags(prices, costs, wages, 3)
    assert fit.weights == pytest.approx([0.6, 0.3, 0.1], abs=1e-5)
    assert fit.n_obs == 60 - 2 - 3


@pytest.mark.parametrize("n_lags", [2, 3])
def test_equals_the_constrained_fit_of_statsmodels(n_lags):
    prices, costs, wages = planted(0.5)
    terms = np.column_stack([*(np.roll(costs, lag) for lag in range(n_lags)), wages, np.ones(60)])
    limits = [[1] * n_lags + [0, 0], [0] * n_lags + [1, 0]], [1, 1]
    kept = slice(n_lags - 1, None)
    theirs = sm.GLM(prices[kept], terms[kept]).fit_constrained(limits, cov_type="HC0")
    fit = fit_lags(prices, costs, wages, n_lags)
    to_hc1 = np.sqrt(fit.n_obs / (fit.n_obs - n_lags))
    assert fit.weights == pytest.approx(theirs.params[:n_lags])
    assert fit.std_errors == pytest.approx(theirs.bse[:n_lags] * to_hc1)


def test_short_or_flat_series_give_no_estimate():
    prices, costs, wages = planted(0.1)
    assert fit_lags(prices[:12], costs[:12], wages[:12], 3) is None
    assert fit_lags(prices, np.ones(60), wages, 3) is None


def test_priced_inputs_absorb_the_weight_of_the_others():
    index, covered = input_price_changes(np.array([[0.1, np.nan, 0.4]]), np.array([0.2, 0.7, 0.1]))
    assert [*index, *covered] == pytest.approx([0.2, 0.3])


def test_no_series_that_overlaps_the_output_prices_its_inputs():
    # Paint buys resin and steel. Resin's only price, all chemicals, holds paint's own.
    match = PriceMatch.of([["32551"], ["325211"], ["3311"]], ["325510", "325", "331110"])
    materials = np.array([[0.1, 0, 0], [0.3, 0, 0], [0.1, 0, 0]])
    changes = np.array([[0.01, 0.5, 0.04]])
    [paint] = quarterly_series(changes, match, ["paint", "resin", "steel"], materials, {})
    assert [*paint.prices, *paint.costs, paint.covered_share] == pytest.approx([0.01, 0.02, 0.2])


@pytest.mark.parametrize(
    ("code", "weights", "usable"),
    [("325610", QUARTERLY_WEIGHTS, True), ("311812", ANNUAL_WEIGHTS, False)],
)
def test_the_samples_planted_lags_reach_the_mart(sample, code, weights, usable):
    query = "select weight, is_usable from marts.lag_estimate where code = ? order by lag"
    estimates, flags = zip(*sample.execute(query, [code]).fetchall(), strict=True)
    assert estimates == pytest.approx(weights, abs=0.02)
    assert set(flags) == {usable}


def test_the_pooled_fit_equals_that_of_statsmodels_with_errors_by_period():
    random = np.random.default_rng(5)
    costs, noise = random.normal(size=(2, 4, 30))
    prices = 0.6 * costs + 0.4 * np.roll(costs, 1, axis=1) + noise + np.arange(4)[:, None]
    now, before = costs[:, 1:].ravel(), costs[:, :-1].ravel()
    terms = np.column_stack([now - before, np.repeat(np.eye(4), 29, axis=0)])
    theirs = sm.OLS(prices[:, 1:].ravel() - before, terms).fit(
        cov_type="cluster", cov_kwds={"groups": np.tile(np.arange(29), 4)}
    )
    fit = fit_lags(prices, costs, np.zeros_like(costs), 2)
    assert fit.weights == pytest.approx([theirs.params[0], 1 - theirs.params[0]])
    assert fit.std_errors == pytest.approx([theirs.bse[0]] * 2)


def test_the_pooled_estimate_recovers_the_planted_lags(sample):
    rows = sample.sql("select weight, std_error from marts.pooled_lag_estimate order by lag")
    weights, errors = np.array(rows.fetchall()).T
    assert errors.max() < 0.005
    assert (abs(weights - QUARTERLY_WEIGHTS) < 3 * errors).all()


def test_producers_without_their_own_estimate_take_the_pooled_one(sample):
    rows = sample.sql(
        """select basis, list(commodity_code) from core.lag_weight
        where stage = 'producer' and lag = 0 group by basis"""
    )
    by_basis = dict(rows.fetchall())
    assert set(by_basis) == {"estimated", "pooled"}
    assert set(by_basis["estimated"]) == set(FOLLOWERS)


@pytest.mark.parametrize(
    ("change", "settings"),
    [
        ("", {"lags.producer_weights": [0.6, 0.4]}),
        ("delete from staging.producer_price where series_id[4:6] in ('315', '316')", {}),
    ],
)
def test_the_pooled_estimate_yields_to_a_setting_and_needs_ten_producers(rerun, change, settings):
    sql = rerun(["marts.pooled_lag_estimate", "core.lag_weight"], change, settings).connection.sql
    assert sql("select distinct is_used from marts.pooled_lag_estimate").fetchall() == [(False,)]
    bases = sql("select distinct basis from core.lag_weight where stage = 'producer' order by all")
    assert bases.fetchall() == [("assumed",), ("estimated",)]
