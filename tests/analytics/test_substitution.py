import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.substitution import substitute


def one_line(values, changes, sigma):
    """The line's price change, and its origins' quantities."""
    values, changes = np.array(values, float), np.array(changes, float)
    moved = substitute(np.zeros(len(values), int), values, changes, np.full(len(values), sigma))
    return values @ (changes * moved.weight) / values.sum(), moved.quantity


def test_two_origins_solved_by_hand():
    # With an elasticity of 2 the index is the harmonic mean: 1 / (0.5 / 2 + 0.5 / 1) = 4 / 3.
    price, quantity = one_line([50, 50], [1, 0], 2.0)
    assert price == pytest.approx(1 / 3)
    assert quantity == pytest.approx([4 / 9, 16 / 9])


def test_no_elasticity_changes_nothing_at_all():
    moved = substitute(np.zeros(2, int), np.array([3.0, 1]), np.array([0.25, 0.1]), np.zeros(2))
    assert moved.weight.tolist() == moved.quantity.tolist() == [1, 1]


@pytest.mark.parametrize("sigma", [1.0, 1 - 1e-9, 1 + 1e-9])
def test_one_is_the_geometric_mean_and_the_limit_from_both_sides(sigma):
    assert one_line([1, 3], [15, 0], sigma)[0] == pytest.approx(1, rel=1e-7)


def test_lines_do_not_mix_and_an_origin_without_trade_has_no_weight():
    line, value = np.array([0, 0, 1, 2]), np.array([1.0, 0, 5, 0])
    moved = substitute(line, value, np.array([0.5, 0, 100, 0.2]), np.full(4, 100.0))
    assert moved.weight[[0, 2]] == pytest.approx([1, 1])
    assert np.isfinite([moved.weight, moved.quantity]).all()


@given(
    st.lists(st.tuples(st.floats(1, 1e6), st.floats(-0.5, 3)), min_size=1, max_size=5),
    st.sampled_from([0.3, 1.5, 4.0, 30.0]),
)
def test_the_index_is_ces_and_what_buyers_spend(origins, sigma):
    values, changes = np.array(origins).T
    shares = values / values.sum()
    price, quantity = one_line(values, changes, sigma)
    assert 1 + price == pytest.approx((shares @ (1 + changes) ** (1 - sigma)) ** (1 / (1 - sigma)))
    assert 1 + price == pytest.approx(shares @ (quantity * (1 + changes)))
    assert price <= shares @ changes + 1e-12
