"""A scenario's cost to each final use: the rows of `marts.scenario_by_use`."""

import numpy as np

from analytics import burden
from analytics.burden import FinalDemand
from transforms.columns import MARKUPS, SCOPES
from warehouse.scenarios.data.effects import CASES
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.engine.coverage import dollars
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.rows import Rows, rows_by_markup

_OTHER_USES = (
    "equipment",
    "structures",
    "intellectual_property",
    "inventories",
    "government",
    "exports",
)
_WITHOUT_PRICE = ("inventories", "discrepancy")  # each is a balance of flows in both directions


def by_use(evaluation: Evaluation) -> Rows:
    effects, economy = evaluation.effects, evaluation.effects.economy
    others, demand = evaluation.store.once(_final_demand, evaluation.io_year)
    uses = ["consumers", "distributors", *others, "discrepancy"]
    points = effects.of_commodities.sum(axis=0) @ evaluation.shock
    pce = economy.spending.sum(keepdims=True)
    cases = []
    for markup in MARKUPS:
        imported, domestic = effects.seller_prices(markup, evaluation.shock)
        parts = [
            burden.Burden(pce * points[CASES.index((markup, SCOPES[0]))] / 100, pce),
            burden.of_distributors(economy, demand, domestic),
            burden.of_other_uses(demand, imported, domestic),
        ]
        imbalance = burden.discrepancy(economy, demand, imported, domestic)
        costs = np.hstack([*(each.cost for each in parts), imbalance])
        prices = np.hstack([*(each.price for each in parts), np.nan])
        cases.append(
            {
                "final_use": uses,
                "cost_usd": 1e6 * costs,
                "price_pct": np.where(np.isin(uses, _WITHOUT_PRICE), np.nan, 100 * prices),
                "sums_to_duty": [markup == MARKUPS[0] and evaluation.passes_on_duty_alone]
                * len(uses),
            }
        )
    return rows_by_markup(evaluation, cases, [_note(evaluation)])


def _note(evaluation: Evaluation) -> str:
    if evaluation.passes_on_duty_alone:
        duty = dollars(evaluation.coverage.modelled_duty_usd)
        return f"With constant-dollar markups the parts sum to the duty on BEA's imports, {duty}."
    return "Prices here do not move by the duty alone, so the parts need not sum to it."


def _final_demand(store: Store, year: int) -> tuple[list[str], FinalDemand]:
    columns = {use: amounts for use, *amounts in store.rows("final_demand.sql", year=year)}
    others = [use for use in _OTHER_USES if use in columns]
    supply = store.arrays(
        """
        select imports_musd, margin is not null as is_margin
        from staging.bea_imports
        left join core.industry on commodity_code = industry_code
        where year = {year}
        order by commodity_code
        """,
        year=year,
    )
    shape = (len(others), 2, len(supply["is_margin"]))
    totals, imported = np.reshape([columns[use] for use in others], shape).swapaxes(0, 1)
    consumption = np.array(columns["consumers"][0])
    return others, FinalDemand(
        consumption, supply["is_margin"], totals, imported, supply["imports_musd"]
    )
