"""The tariff vector tau of equation 12: the change in each flow's rate, and in its price."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from analytics.leontief import Array
from analytics.stacking import Duty, PerFlow, total_rate
from analytics.substitution import substitute
from transforms.errors import PassthroughError
from warehouse.scenarios.data.trade import Trade
from warehouse.scenarios.definition import Lookup, Scenario
from warehouse.scenarios.engine.coverage import Findings
from warehouse.scenarios.engine.duties import Day, Duties
from warehouse.scenarios.engine.selection import Selector


@dataclass(frozen=True)
class Tariffs:
    """The `duties` sum to `rates` (M,), the change from the baseline if there is one."""

    duties: list[Duty]
    rates: Array
    per_duty: PerFlow  # what buyers pay, per dollar of duty on a flow
    customs_value: PerFlow  # after over before, for the same quantity
    quantity: PerFlow  # after over before


class Schedule:
    """A scenario's tariffs on any day. It matches each table to trade only once."""

    def __init__(self, scenario: Scenario, trade: Trade) -> None:
        self.scenario, self.trade, self._selector = scenario, trade, Selector(trade)
        self._earlier: dict[Hashable, tuple[object, Duties]] = {}
        self._before: tuple[int | None, list[Duty], Array] | None = None

    def on(self, day: int | None, findings: Findings | None = None) -> Tariffs:
        scenario, today = self.scenario, Day(self._selector, day, findings, self._earlier)
        existing = self._existing_duty(today)
        duties = today.duties(scenario, existing)
        rates = total_rate(duties, len(self.trade.value))
        if scenario.baseline or scenario.since is not None:
            subtracted, before = self._baseline(today, existing)
            if scenario.existing_duty == "baseline":
                existing = before
            duties += subtracted
            rates -= before
            rates[np.abs(rates) < 1e-14] = 0  # the same rates, added in another order, must cancel
        if np.min(existing) <= -1:
            raise PassthroughError(
                f"{scenario.name}: an existing duty is -100% or less. Check its unit."
            )
        return self._with_responses(today, Tariffs(duties, rates, 1 / (1 + existing), 1.0, 1.0))

    def _baseline(self, today: Day, existing: PerFlow) -> tuple[list[Duty], Array]:
        """The duties to subtract, and their sum. Under `since` each counts against its own name."""
        scenario, baseline = self.scenario, self.scenario.baseline
        day = scenario.baseline_day(today.day) if baseline else scenario.since
        if self._before is None or self._before[0] != day:
            met = today.findings and Findings()
            duties = Day(self._selector, day, met, {}).duties(baseline or scenario, existing)
            total = total_rate(duties, len(self.trade.value))
            if baseline:
                flows = np.flatnonzero(total)
                duties = [Duty(baseline_label(baseline), flows, total[flows])]
            if met and today.findings:
                today.findings.absorb(met, baseline_label(baseline) if baseline else None)
            self._before = day, [replace(each, rate=-each.rate) for each in duties], total
        return self._before[1:]

    def _existing_duty(self, today: Day) -> PerFlow:
        duty = self.scenario.existing_duty
        if duty == "collected":
            return self.trade.duty_rate
        given = [duty] if isinstance(duty, float | Lookup) else []
        return today.number(given, 0.0, None, "existing_duty", "count as duty-free")

    def _with_responses(self, today: Day, found: Tariffs) -> Tariffs:
        """Exporters absorb a part of the tariff, and buyers then move to cheaper origins."""
        scenario, trade = self.scenario, self.trade
        if scenario.border_passthrough == 1 and not scenario.substitution_elasticity:
            return found
        tariff = found.rates * found.per_duty
        if tariff.min() <= -1:
            raise PassthroughError(
                f"{scenario.name}: its cuts add up to -100% or more, which leaves no price."
            )
        passed = today.number(
            [scenario.border_passthrough], 1.0, None, "border_passthrough", "pass on all of it"
        )
        found = replace(
            found,
            per_duty=found.per_duty * passed,
            customs_value=(1 + passed * tariff) / (1 + tariff),
        )
        if not scenario.substitution_elasticity:
            return found
        sigma = today.number(
            [scenario.substitution_elasticity],
            0.0,
            None,
            "substitution_elasticity",
            "keep their origins",
        )
        moved = substitute(
            trade.line, trade.value, passed * tariff, np.broadcast_to(sigma, len(tariff))
        )
        return replace(found, per_duty=found.per_duty * moved.weight, quantity=moved.quantity)


def baseline_label(baseline: Scenario) -> str:
    return f"less the baseline, {baseline.name}"
