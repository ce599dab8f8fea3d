import numpy as np
import pytest

from analytics.lags.path import Lags, arrived_by_month, arriving_by_quarter
from analytics.sensitivity import PriceSystem, sensitivity

LAGS = Lags(np.array([[0.5, 0.5], [0.2, 0.8]]), np.array([[0.6, 0.3, 0.1], [1, 0, 0]]))
SYSTEM = PriceSystem(
    domestic=np.array([[0.2, 0.1], [0.1, 0.3]]),
    imported=np.array([[0.1, 0.2], [0, 0.1]]),
    import_share=np.array([0.5, 0.1]),
    retail=np.array([[0.6, 0.1], [0.1, 0.9]]),
)
SHOCK = np.array([0.1, 0.3])


def test_an_imported_good_by_hand():
    system = PriceSystem(np.zeros((1, 1)), np.zeros((1, 1)), np.ones(1), np.ones((1, 1)))
    lags = Lags(np.ones((1, 1)), np.array([[0.6, 0.4]]))
    # 15% from the second month, cut to nothing in the fifth: 3 points a month, then 2.
    border = np.array([0, 15, 15, 15, 0, 0, 0, 0, 0, 0, 0.0])[:, None]
    assert arrived_by_month(system, lags, border).ravel() == pytest.approx(
        [0, 3, 6, 9, 8, 7, 6, 4, 2, 0, 0]
    )


def test_months_meet_the_quarters_and_end_at_equation_9():
    months = arrived_by_month(SYSTEM, LAGS, np.tile(SHOCK, (120, 1)))
    quarters = arriving_by_quarter(SYSTEM, LAGS, SHOCK, np.eye(2)).sum(axis=0).cumsum(axis=1)
    assert months[2:24:3] == pytest.approx(quarters.T[:8])
    assert months[-1] == pytest.approx(SHOCK @ sensitivity(SYSTEM).total)


def test_no_change_has_no_effect():
    assert not arrived_by_month(SYSTEM, LAGS, np.zeros((2, 2))).any()
