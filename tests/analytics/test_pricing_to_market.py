import numpy as np
import pytest

from analytics.pricing_to_market import pricing_to_market, seller_prices, with_following
from analytics.sensitivity import Economy, price_system, sensitivity

# One good. Its makers sell 100 and buy 40 of it, 10 of that imported; households buy 60, a quarter
# imported. So imports have a quarter of the market.
ECONOMY = Economy(
    use=np.array([[40.0]]),
    imported_use=np.array([[10.0]]),
    make=np.array([[100.0]]),
    wages=np.array([40.0]),
    value_added=np.array([60.0]),
    import_share=np.array([0.25]),
    bridge=np.array([[60.0]]),
    margins=np.zeros((3, 1)),
    earns_margin=np.zeros((3, 1)),
)
SYSTEM = price_system(ECONOMY, "constant_dollar")


def following(elasticity, is_goods=True, abroad_too=False):
    return pricing_to_market(ECONOMY, np.array([is_goods]), elasticity, abroad_too=abroad_too)


def solve(*arguments):
    return sensitivity(with_following(SYSTEM, following(*arguments)))


def test_one_good_solved_by_hand():
    # With G = 1: p = (0.3 p + 0.1) / 2 + (0.25 + 0.75 p) / 2, so p = 7 / 19.
    result = solve(1.0)
    assert result.direct.item() == 0.25
    assert result.indirect.item() == pytest.approx(0.75 * 7 / 19)


@pytest.mark.parametrize(("elasticity", "is_goods"), [(0.0, True), (1.25, False)])
def test_no_elasticity_and_services_give_the_usual_result_exactly(elasticity, is_goods):
    assert np.array_equal(solve(elasticity, is_goods).total, sensitivity(SYSTEM).total)


def test_in_the_limit_makers_match_the_import_price():
    assert solve(1e9).total.item() == pytest.approx(1)


def test_foreign_sellers_too_solved_by_hand():
    # With G = 1 and the market's price P = p* / 4 + 3 p / 4: p* = (1 + P) / 2 and
    # p = (0.3 p + 0.1 p* + P) / 2, so p* = 19 / 28 and p = 7 / 28.
    both = following(1.0, abroad_too=True)
    system = with_following(SYSTEM, both)
    assert np.ravel(seller_prices(system, both, np.ones(1))) == pytest.approx([19 / 28, 7 / 28])
    assert sensitivity(system).total.item() == pytest.approx(0.25 * 19 / 28 + 0.75 * 7 / 28)


def test_a_world_price_holds_for_every_seller():
    world = following(1.0, abroad_too=True).at_world_prices(np.array([True]))
    system = with_following(SYSTEM, world)
    assert np.ravel(seller_prices(system, world, np.array([0.3]))) == pytest.approx([0.3, 0.3])
