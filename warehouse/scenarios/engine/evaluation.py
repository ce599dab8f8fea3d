"""One scenario on one warehouse: from its measures to the change in each import price."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analytics.leontief import Array
from analytics.tariffs import import_price_shock
from warehouse.scenarios.data.effects import Commodities, Effects
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.data.trade import Trade
from warehouse.scenarios.data.years import choose_years
from warehouse.scenarios.definition import Pricing, Scenario, as_date
from warehouse.scenarios.engine.coverage import Coverage, Findings
from warehouse.scenarios.engine.notes import describe
from warehouse.scenarios.engine.stacking import Tariffs, baseline_label, summed, tariffs


class _Dollars(NamedTuple):
    imports: float = 0.0
    hit: float = 0.0
    outside_model: float = 0.0
    duties: float = 0.0


class Evaluation:
    """`shock` is tau F of equation 12 plus any border price shocks, (N,), on the scenario's `day`.

    Rates by flow are worked out again for a breakdown, so that a thousand results take little room.
    """

    def __init__(self, store: Store, scenario: Scenario) -> None:
        self.store, self.scenario, self.day = store, scenario, scenario.as_of()
        self.io_year, self._source = choose_years(store, scenario)
        self.commodities = store.once(Commodities)
        self.effects = store.once(Effects, self.io_year, Pricing(scenario.markup_elasticity))
        found = self.tariffs(self.day)
        self.shock, dollars = (
            self._apply(found) if found else (np.zeros(len(self.commodities.codes)), _Dollars())
        )
        for _, change in self.border_shocks(self.day):
            self.shock += change
        self.coverage = self._coverage(dollars, found.findings if found else Findings())

    @property
    def trade(self) -> Trade:
        assert self._source is not None
        return self.store.once(Trade, self._source.year)

    @property
    def price_shock(self) -> dict[str, float]:
        """`shock` by commodity code, without its zeros."""
        changes = zip(self.commodities.codes, self.shock.tolist(), strict=True)
        return {code: change for code, change in changes if change}

    def tariffs(self, day: int | None) -> Tariffs | None:
        """None for a scenario that has only price shocks."""
        return tariffs(self.scenario, self.trade, day) if self._source else None

    def border_shocks(self, day: int | None) -> list[tuple[str, Array]]:
        """The price changes that are no tariffs, by name. Each (N,)"""
        shocks = self._shocks(self.scenario, day)
        if baseline := self.scenario.baseline:
            before = self._shocks(baseline, self.scenario.baseline_day(day))
            shocks += [(baseline_label(baseline), -change) for _, change in before]
        return shocks

    def shocks_by_measure(self, day: int | None) -> dict[str, Array]:
        """The change in each import price that each measure causes. Each (N,)"""
        shocks = {}
        if found := self.tariffs(day):
            trade, taxable = self.trade, self.trade.value * found.per_duty
            for layer in found.layers:
                duties = trade.by_line(summed([layer], trade) * taxable)
                shocks[layer.name] = import_price_shock(trade.bridge, duties)
        for name, change in self.border_shocks(day):
            shocks[name] = shocks.get(name, 0) + change
        return shocks

    def _apply(self, found: Tariffs) -> tuple[Array, _Dollars]:
        trade = self.trade
        rates = summed(found.layers, trade)
        is_hit = rates != 0
        flows, unplaced_usd = trade.unplaced
        # In place, as fresh arrays of this size take longer than the arithmetic.
        duties = np.multiply(rates, trade.value, out=rates)
        dollars = _Dollars(
            imports=trade.total_usd,
            hit=float(trade.value.sum(where=is_hit)),
            outside_model=float(unplaced_usd[is_hit[flows]].sum()),
            duties=float(duties.sum()),
        )
        duties *= found.per_duty
        return import_price_shock(trade.bridge, trade.by_line(duties)), dollars

    def _coverage(self, dollars: _Dollars, findings: Findings) -> Coverage:
        source = self._source
        coverage = Coverage(
            date=None if self.day is None else as_date(self.day),
            io_year=self.io_year,
            trade_year=source.year if source else None,
            is_partial=bool(source and source.is_partial),
            synthetic=self.store.synthetic,
            imports_usd=dollars.imports,
            imports_hit_usd=dollars.hit,
            outside_model_usd=dollars.outside_model,
            average_rate=dollars.duties / dollars.imports if dollars.imports else 0.0,
            average_rate_hit=dollars.duties / dollars.hit if dollars.hit else 0.0,
            unmatched=tuple(dict.fromkeys(findings.unmatched)),
            notes=(),
        )
        notes = describe(self.scenario, source, coverage, findings, self.store.redefinition)
        return replace(coverage, notes=notes)

    def _shocks(self, scenario: Scenario, day: int | None) -> list[tuple[str, Array]]:
        codes = self.commodities.codes
        return [
            (shock.name, np.where(np.isin(codes, shock.commodities), shock.change, 0.0))
            for shock in scenario.shocks
            if shock.in_force(day)
        ]
