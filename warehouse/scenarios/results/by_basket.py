"""A scenario's effect on baskets of PCE: forecasters' aggregates, and what households buy."""

import numpy as np

from analytics.burden import of_baskets
from analytics.leontief import Array
from transforms.errors import PassthroughError
from warehouse.scenarios.data.households import NATION, Households
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.rows import Rows, rows_by_markup

AGGREGATES = (
    "headline",
    "core",
    "core_goods",
    "durables",
    "nondurables",
    "food",
    "energy",
    "services",
    "housing",
    "headline_less_housing",
)
_RENT = "Constant-percent markups count most rent as markup."


def by_aggregate(evaluation: Evaluation) -> Rows:
    store, effects = evaluation.store, evaluation.effects
    members = store.once(_members)
    lines = effects.categories["category_line"]
    baskets = np.array([np.isin(lines, members.get(each, [])) for each in AGGREGATES])
    cases = [
        {
            "aggregate": AGGREGATES,
            "price_pct": 100 * of_baskets(baskets * effects.categories["headline"], prices).price,
        }
        for prices in _category_prices(evaluation)
    ]
    return rows_by_markup(evaluation, cases, [_RENT])


def by_household(evaluation: Evaluation, grouping: str | None = None) -> Rows:
    groups = evaluation.store.once(Households, evaluation.io_year)
    known = list(dict.fromkeys(groups.groupings))
    if grouping not in (None, *known):
        raise PassthroughError(
            f"No table of households by {grouping!r} is loaded. Choose among {', '.join(known)}, "
            "or add BLS's table to the data folder and refresh."
        )
    burdens = [of_baskets(groups.spending_usd, prices) for prices in _category_prices(evaluation)]
    cases = [
        {
            "grouping": groups.groupings,
            "group_rank": groups.ranks,
            "group_name": groups.names,
            "households": groups.counts,
            "price_pct": 100 * burden.price,
            "cost_usd": burden.cost,
            "income_pct": 100 * burden.cost / groups.income_usd,
        }
        for burden in burdens
    ]
    if grouping:
        is_kept = np.isin(groups.groupings, [NATION, grouping])
        cases = [{name: np.asarray(case[name])[is_kept] for name in case} for case in cases]
    return rows_by_markup(evaluation, cases, groups.notes(grouping or known[1]))


def _category_prices(evaluation: Evaluation) -> Array:
    """(markup, E)"""
    return (evaluation.shock @ evaluation.effects.of_categories).sum(axis=0)


def _members(store: Store) -> dict[str, list[int]]:
    query = "select aggregate, list(category_line) from core.category_aggregate group by all"
    return dict(store.rows(query))
