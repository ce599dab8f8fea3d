"""One scenario on one warehouse: from its measures to the change in each import price."""

from collections import deque

import numpy as np

from analytics.leontief import Array
from analytics.tariffs import import_price_shock, sum_by
from warehouse.scenarios.data.effects import Commodities, Effects
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.data.trade import Trade
from warehouse.scenarios.data.years import choose_years
from warehouse.scenarios.definition import Pricing, Scenario, as_date
from warehouse.scenarios.engine.coverage import Coverage, Findings
from warehouse.scenarios.engine.duties import check_references
from warehouse.scenarios.engine.notes import with_remarks
from warehouse.scenarios.engine.reach import with_dollars
from warehouse.scenarios.engine.tariffs import Schedule, Tariffs, baseline_label

_N_RECENT = 8


class Evaluation:
    """`shock` is tau F of equation 12 plus any border price shocks, (N,), on `day`."""

    def __init__(self, store: Store, scenario: Scenario) -> None:
        for each in filter(None, (scenario, scenario.baseline)):
            check_references(each)
        self.store, self.scenario = store, scenario.with_proposals_dated()
        self.day = self.scenario.as_of()
        self.io_year, self._source = choose_years(store, scenario)
        self.commodities = store.once(Commodities)
        self.effects = store.once(Effects, self.io_year, self.scenario.pricing)
        coverage = Coverage(
            date=None if self.day is None else as_date(self.day),
            since=None if scenario.since is None else as_date(scenario.since),
            reviewed=None if scenario.reviewed is None else as_date(scenario.reviewed),
            io_year=self.io_year,
            trade_year=self._source.year if self._source else None,
            is_partial=bool(self._source and self._source.is_partial),
            synthetic=store.synthetic,
        )
        findings = Findings()
        if found := self.tariffs(findings):
            coverage = with_dollars(coverage, self.trade, found, findings)
        self.shock = self.total_shock(found, self.day)
        self.coverage = with_remarks(coverage, self.scenario, self._source, findings, store)

    @property
    def trade(self) -> Trade:
        assert self._source is not None
        return self.store.once(Trade, self._source.year)

    @property
    def price_shock(self) -> dict[str, float]:
        """`shock` by commodity code, without its zeros."""
        changes = zip(self.commodities.codes, self.shock.tolist(), strict=True)
        return {code: change for code, change in changes if change}

    @property
    def passes_on_duty_alone(self) -> bool:
        """Whether import prices rise by `modelled_duty_usd`, and sellers follow costs alone."""
        scenario = self.scenario
        return (
            not self.border_shocks(self.day)
            and scenario.pricing == Pricing()
            and not scenario.has_responses
            and scenario.existing_duty is None
        )

    def schedule(self) -> Schedule | None:
        """None for a scenario that has only price shocks."""
        return Schedule(self.scenario, self.trade) if self._source else None

    def tariffs(self, findings: Findings | None = None) -> Tariffs | None:
        """Those of its own day. The latest few are kept, so that many results fit in memory."""
        recent = self.store.once(_recent)
        if kept := [found for owner, found in recent if owner is self]:
            return kept[0]
        schedule = self.schedule()
        found = schedule.on(self.day, findings) if schedule else None
        recent.append((self, found))
        return found

    def border_shocks(self, day: int | None) -> list[tuple[str, Array]]:
        """The price changes that are no tariffs, by name. Each (N,)"""
        scenario = self.scenario
        shocks = self._shocks(scenario, day)
        if baseline := scenario.baseline:
            before = self._shocks(baseline, scenario.baseline_day(day))
            shocks += [(baseline_label(baseline), -change) for _, change in before]
        elif scenario.since is not None:
            shocks += [(name, -change) for name, change in self._shocks(scenario, scenario.since)]
        return shocks

    def total_shock(self, found: Tariffs | None, day: int | None) -> Array:
        """The change in each import price, given the tariffs of that day. (N,)"""
        shock = np.zeros(len(self.commodities.codes))
        if found:
            paid = self.trade.by_line(found.rates * self.trade.value * found.per_duty)
            shock += import_price_shock(self.trade.bridge, paid)
        for _, change in self.border_shocks(day):
            shock += change
        return shock

    def shocks_by_measure(self, found: Tariffs | None, day: int | None) -> dict[str, Array]:
        """The parts of `total_shock` that each measure causes. Each (N,)"""
        shocks: dict[str, Array] = {}
        if found:
            trade, taxable = self.trade, self.trade.value * found.per_duty
            paid: dict[str, Array] = {}
            for duty in found.duties:
                amounts = duty.charged * taxable[duty.flows]
                paid[duty.name] = paid.get(duty.name, 0) + sum_by(
                    trade.line[duty.flows], amounts, trade.n_lines
                )
            shocks = {name: import_price_shock(trade.bridge, each) for name, each in paid.items()}
        for name, change in self.border_shocks(day):
            shocks[name] = shocks.get(name, 0) + change
        return shocks

    def _shocks(self, scenario: Scenario, day: int | None) -> list[tuple[str, Array]]:
        codes = self.commodities.codes
        return [
            (shock.name, np.where(np.isin(codes, shock.commodities), shock.change, 0.0))
            for shock in scenario.shocks
            if shock.in_force(day)
        ]


def _recent(_: Store) -> deque[tuple[Evaluation, Tariffs | None]]:
    return deque(maxlen=_N_RECENT)
