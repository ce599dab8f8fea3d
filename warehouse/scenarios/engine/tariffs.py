"""The tariff vector tau of equation 12: the change in each flow's rate, and in its price."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analytics.leontief import Array
from analytics.stacking import Duty, PerFlow, total_rate
from analytics.substitution import Response, respond
from transforms.errors import PassthroughError
from warehouse.scenarios.data.trade import Trade
from warehouse.scenarios.definition import Lookup, Scenario, day_number
from warehouse.scenarios.engine.coverage import Findings
from warehouse.scenarios.engine.duties import Day, Duties
from warehouse.scenarios.engine.selection import Selector


@dataclass(frozen=True)
class Tariffs:
    """The `duties` sum to `rates` (M,), the change from the baseline if there is one."""

    duties: list[Duty]
    rates: Array
    per_duty: PerFlow  # what buyers pay, per dollar of duty on a flow
    response: Response


class Schedule:
    """A scenario's tariffs on any day. It matches each table to trade only once."""

    def __init__(self, scenario: Scenario, trade: Trade) -> None:
        self.scenario, self.trade, self._selector = scenario, trade, Selector(trade)
        self._earlier: dict[Hashable, tuple[object, Duties]] = {}
        self._earlier_of_baseline: dict[Hashable, tuple[object, Duties]] = {}
        self._before: tuple[int | None, list[Duty], Array] | None = None

    def on(self, day: int | None, findings: Findings | None = None) -> Tariffs:
        scenario, today = self.scenario, Day(self._selector, day, findings, self._earlier)
        existing = self._existing_duty(today)
        duties = today.duties(scenario, existing)
        rates = total_rate(duties, len(self.trade.value))
        before = None
        if scenario.baseline or scenario.since is not None:
            subtracted, before = self._baseline(today, existing)
            duties += subtracted
            rates = _less(rates, before)
        paid = before if before is not None and scenario.existing_duty == "baseline" else existing
        if np.min(paid) <= -1:
            raise PassthroughError(
                f"{scenario.name}: an existing duty is -100% or less. Check its unit."
            )
        response = self._response(today, rates, before, existing)
        return Tariffs(duties, rates, response.weight / (1 + paid), response)

    def _duties_of_baseline(
        self, day: int | None, existing: PerFlow, met: Findings | None
    ) -> list[Duty]:
        then = Day(self._selector, day, met, self._earlier_of_baseline)
        return then.duties(self.scenario.baseline or self.scenario, existing)

    def _baseline(self, today: Day, existing: PerFlow) -> tuple[list[Duty], Array]:
        """The duties to subtract, and their sum. Under `since` each counts against its own name."""
        baseline, day = self.scenario.baseline, self.scenario.baseline_day(today.day)
        if self._before is None or self._before[0] != day:
            met = today.findings and Findings()
            duties = self._duties_of_baseline(day, existing, met)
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

    def _response(
        self, today: Day, rates: Array, before: Array | None, existing: PerFlow
    ) -> Response:
        """The trade data show buyers' choices under the tariffs of their own year, so both the
        baseline's rates and the scenario's are measured from those."""
        scenario, trade = self.scenario, self.trade
        if not scenario.has_responses:
            return Response(1.0, rates, rates, 1.0, 1.0)
        risen = np.zeros_like(rates)
        if before is not None:
            then = scenario.baseline_day(today.day)
            year_over = day_number(date(trade.year + 1, 1, 1))
            if then is not None and then > year_over:
                in_data = self._duties_of_baseline(year_over, existing, None)
                risen = _less(before, total_rate(in_data, len(rates)))
            if scenario.existing_duty == "baseline":
                existing = before - risen
        if (np.minimum(risen, risen + rates) <= -1 - existing).any():
            raise PassthroughError(
                f"{scenario.name}: its cuts add up to -100% or more, which leaves no price."
            )
        passed, sigma = (
            today.number([getattr(scenario, key)], default, None, key, otherwise)
            for key, default, otherwise in (
                ("border_passthrough", 1.0, "pass on all of it"),
                ("substitution_elasticity", 0.0, "keep their origins"),
            )
        )
        return respond(trade.line, trade.value, (risen, risen + rates), 1 + existing, passed, sigma)


def _less(rates: Array, others: Array) -> Array:
    """The same rates, added in another order, must cancel exactly."""
    difference = rates - others
    difference[np.abs(difference) < 1e-14] = 0
    return difference


def baseline_label(baseline: Scenario) -> str:
    return f"less the baseline, {baseline.name}"
