"""A scenario's effect, split in each of the ways that the marts offer. Every split sums to it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any

import numpy as np

from analytics.leontief import Array
from analytics.tariffs import consumer_price_effect, effect_per_usd, sum_by
from transforms.columns import MARKUPS, SCOPES
from warehouse.scenarios.data.effects import CASES
from warehouse.scenarios.data.partners import N_CODES, Partners
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.rows import Rows

Columns = dict[str, Any]
_NO_PARTNER = ("none", "Border price shocks")


@dataclass(frozen=True)
class Split:
    """K parts: `labels` each (K,), `points` (direct or indirect, case, K), `extras` (case, K)."""

    labels: dict[str, Any]
    points: Array
    extras: dict[str, Array] = field(default_factory=dict)
    keeps_zeros: bool = False

    def cases(self) -> Iterator[tuple[str, str, Columns]]:
        """Markup, scope and the columns of the parts that have an effect, the largest first."""
        labels = {name: np.asarray(each, dtype=object) for name, each in self.labels.items()}
        for case, (markup, scope) in enumerate(CASES):
            direct, indirect = self.points[:, case]
            order = np.argsort(-np.abs(direct + indirect), kind="stable")
            order = order[((direct != 0) | (indirect != 0) | self.keeps_zeros)[order]]
            yield (
                markup,
                scope,
                {
                    **{name: each[order] for name, each in labels.items()},
                    "direct_pp": direct[order],
                    "indirect_pp": indirect[order],
                    "total_pp": (direct + indirect)[order],
                    **{name: each[case, order] for name, each in self.extras.items()},
                },
            )


def mart_rows(
    evaluation: Evaluation, cases: Iterable[tuple[str, str, Columns]], notes: Sequence[str] = ()
) -> Rows:
    """Each markup's and scope's columns, between those that every scenario mart has."""
    coverage = evaluation.coverage
    rows: list[tuple[object, ...]] = []
    for markup, scope, columns in cases:
        leading = (evaluation.scenario.name, markup, scope, coverage.io_year, coverage.trade_year)
        values = (each.tolist() for each in columns.values())
        rows += zip(*map(repeat, leading), *values, repeat(coverage.is_partial))
    names = ("scenario", "markup", "scope", "io_year", "trade_year", *columns, "is_partial")
    return Rows(names, rows, notes)


def summary(evaluation: Evaluation) -> Split:
    points = consumer_price_effect(evaluation.effects.of_commodities, evaluation.shock[None])
    return Split({}, points, keeps_zeros=True)


def by_commodity(evaluation: Evaluation) -> Split:
    commodities, shock = evaluation.commodities, evaluation.shock
    return Split(
        {"commodity_code": commodities.codes, "commodity_name": commodities.names},
        evaluation.effects.of_commodities * shock,
        {"import_price_pct": np.tile(100 * shock, (len(CASES), 1))},
    )


def by_category(evaluation: Evaluation) -> Split:
    effects = evaluation.effects
    own_price = np.repeat(100 * evaluation.shock @ effects.of_categories, len(SCOPES), axis=1)
    names = ("category_line", "category_name", "summary_line", "summary_name")
    return Split(
        {name: effects.categories[name] for name in names},
        own_price * np.tile(effects.weights, (len(MARKUPS), 1)),
        {"price_pct": own_price.sum(axis=0)},
    )


def by_measure(evaluation: Evaluation) -> Split:
    shocks = evaluation.shocks_by_measure(evaluation.tariffs(), evaluation.day)
    matrix = np.reshape(list(shocks.values()), (len(shocks), len(evaluation.shock)))
    points = consumer_price_effect(evaluation.effects.of_commodities, matrix)
    return Split({"measure": list(shocks)}, points, keeps_zeros=True)


def by_country(evaluation: Evaluation) -> Split:
    """Where buyers or exporters respond, every partner is listed, with its imports."""
    split = effect_by_country(evaluation)
    if not evaluation.scenario.has_responses:
        return split
    n_rows = split.points.shape[2]
    imports = {
        name: np.tile(np.pad(each, (0, n_rows - len(each))), (len(CASES), 1))
        for name, each in imports_by_country(evaluation).items()
    }
    return replace(split, extras=imports, keeps_zeros=True)


def imports_by_country(evaluation: Evaluation) -> dict[str, Array]:
    """The customs value of each partner's imports, in the order of their codes."""
    names = ("imports_usd", "imports_after_usd")
    if (found := evaluation.tariffs()) is None:
        return dict.fromkeys(names, np.zeros(0))
    trade = evaluation.trade
    values = (
        trade.value * found.response.imports_before,
        trade.value * found.response.imports_after,
    )
    return {
        name: sum_by(trade.country, each, N_CODES)[trade.has_trade]
        for name, each in zip(names, values, strict=True)
    }


def effect_by_country(evaluation: Evaluation) -> Split:
    codes, names, points = [], [], np.zeros((2, len(CASES), 0))
    if (duty := _duty(evaluation)) is not None:
        trade, flows = evaluation.trade, np.flatnonzero(duty)
        line, country, duty = trade.line[flows], trade.country[flows], duty[flows]
        points = _each_case(
            evaluation,
            lambda per_usd: sum_by(country, duty * per_usd[line], N_CODES)[trade.has_trade],
        )
        known = evaluation.store.once(Partners).names
        codes = [f"{code:04d}" for code in np.flatnonzero(trade.has_trade)]
        names = [known.get(int(code), code) for code in codes]
    return _with_border_shocks(evaluation, {"country_code": codes, "country_name": names}, points)


def by_product(evaluation: Evaluation) -> Split:
    codes, names, points = [], [], np.zeros((2, len(CASES), 0))
    if (duty := _duty(evaluation)) is not None:
        trade = evaluation.trade
        products = evaluation.store.once(_products, trade.year)
        duties = trade.by_line(duty)
        points = _each_case(
            evaluation,
            lambda per_usd: np.add.reduceat(duties * per_usd, products["first_line"]),
        )
        codes, names = products["hts_code"], products["commodity_name"]
    return _with_border_shocks(evaluation, {"hts_code": codes, "commodity_name": names}, points)


SPLITS: dict[str, Callable[[Evaluation], Split]] = {
    "country": by_country,
    "category": by_category,
    "commodity": by_commodity,
    "product": by_product,
    "measure": by_measure,
}


def _duty(evaluation: Evaluation) -> Array | None:
    """Dollars of price rise on each flow."""
    found = evaluation.tariffs()
    if found is None:
        return None
    return found.rates * found.per_duty * evaluation.trade.value


def _each_case(evaluation: Evaluation, total: Callable[[Array], Array]) -> Array:
    bridge = evaluation.trade.bridge
    return np.array(
        [
            [total(effect_per_usd(bridge, case)) for case in channel]
            for channel in evaluation.effects.of_commodities
        ]
    )


def _with_border_shocks(evaluation: Evaluation, labels: dict[str, Any], points: Array) -> Split:
    """A border shock has no partner or tariff code, so it gets a row of its own."""
    if shocks := evaluation.border_shocks(evaluation.day):
        change = np.sum([each for _, each in shocks], axis=0)
        effect = consumer_price_effect(evaluation.effects.of_commodities, change[None])
        points = np.concatenate([points, effect], axis=2)
        labels = {
            name: [*each, label]
            for (name, each), label in zip(labels.items(), _NO_PARTNER, strict=True)
        }
    return Split(labels, points)


def _products(store: Store, year: int) -> Columns:
    return store.arrays("products.sql", year=year)
