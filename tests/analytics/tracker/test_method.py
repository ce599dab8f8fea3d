import numpy as np
import pytest
import statsmodels.api as sm

from analytics.regression import NotEstimable
from analytics.tracker.prices import PricedCategory, excess_over_trend, finest_categories
from analytics.tracker.rates import rate_changes
from analytics.tracker.slope import SLOPE, cross_section

NAN = np.nan


def test_thin_months_keep_the_last_change_and_missing_months_lie_on_a_line():
    measured = np.array([[NAN, NAN], [0.2, NAN], [NAN, 0.3], [NAN, NAN], [0.6, 0.1]])
    has_duties = np.array([False, True, True, False, True])
    by_commodity = rate_changes(measured, has_duties).T
    assert by_commodity == pytest.approx(
        np.array([[0.1, 0.2, 0.2, 0.4, 0.6], [0, 0, 0.3, 0.2, 0.1]])
    )


@pytest.mark.parametrize(
    ("held", "chosen"),
    [
        ("vehicles autos domestic foreign trucks", "domestic foreign trucks"),
        ("vehicles autos domestic trucks", "autos trucks"),
        ("vehicles domestic foreign", "vehicles"),
        ("domestic trucks", "domestic trucks"),
    ],
)
def test_the_finest_categories_price_every_line_once(held, chosen):
    lines = {"vehicles": {7, 8, 9}, "autos": {7, 8}, "domestic": {7}, "foreign": {8}, "trucks": {9}}
    offered = [PricedCategory(name, name, frozenset(lines[name])) for name in held.split()]
    assert [each.name for each in finest_categories(offered)] == chosen.split()


def test_a_price_that_stops_falling_is_above_its_trend():
    # It fell by 1% a month for two years, then stood still, then rose by 2%.
    excess = excess_over_trend(np.array([[50, 50, 51.0]]), np.exp([-0.24]), 2)
    assert excess[0] == pytest.approx([1, 2 + 100 * np.log(1.02)])


def test_the_slope_its_error_and_each_omission_equal_those_of_statsmodels():
    effect, excess, weights = np.random.default_rng(1).uniform(1, 5, (3, 12))

    def theirs(keep):
        terms = sm.add_constant(effect[keep])
        return sm.WLS(excess[keep], terms, weights[keep]).fit(cov_type="HC1")

    excess[0] = NAN
    ours, priced = cross_section(excess, effect, weights), np.arange(1, 12)
    assert ours.fit.estimates[SLOPE] == pytest.approx(theirs(priced).params[1])
    assert ours.fit.std_errors[SLOPE] == pytest.approx(theirs(priced).bse[1])
    without = [theirs(priced[priced != each]).params[1] for each in priced]
    assert ours.without_each == pytest.approx([NAN, *without], nan_ok=True)


def test_no_slope_without_a_shock_that_varies():
    with pytest.raises(NotEstimable):
        cross_section(np.arange(8.0), np.ones(8), np.ones(8))
