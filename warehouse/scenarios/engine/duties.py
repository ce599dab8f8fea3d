"""The duties that a scenario's measures charge on one day. `analytics.stacking` has the rules."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from analytics.stacking import Duty, Flows, PerFlow, after_amendments, at, covered, stack, top_up
from transforms.errors import InputError, PassthroughError, did_you_mean
from warehouse.scenarios.definition import Exemption, Lookup, Measure, Number, Scenario
from warehouse.scenarios.engine.coverage import Findings, dollars
from warehouse.scenarios.engine.selection import Match, Selector

MAX_BYTES_OF_RATES = 2**29


@dataclass
class Day:
    """What is met on the way goes to `findings`, unless there are none to keep."""

    selector: Selector
    day: int | None
    findings: Findings | None

    def duties(self, scenario: Scenario, existing: PerFlow) -> list[Duty]:
        """Each is named as results show it, so an amendment has the name of its original."""
        measures = [each for each in scenario.measures if each.in_force(self.day)]
        flows = self._amended(measures)
        claims: dict[str, Duty] = {}
        for measure in measures:
            claims[measure.name] = self._claim(measure, flows[measure.name], measures)
            _require_room(claims.values(), measure)
        duties: list[Duty] = []
        for measure in measures:
            duty = claims[measure.name]
            duty = replace(duty, exempt=self._exempt(measure, duty.flows, measures, claims))
            if measure.stack == "top_up":
                duty = replace(
                    duty, rate=top_up(duty.rate, self._mfn(scenario, measure, duty.flows))
                )
            duties.append(duty)
            _require_room(duties, measure)
        stacked = stack(duties, self._n_flows, existing)
        return [
            replace(duty, name=each.label) for duty, each in zip(stacked, measures, strict=True)
        ]

    def number(
        self,
        sources: Sequence[Number],
        default: float,
        flows: Flows | None,
        who: Measure | str,
        otherwise: str,
    ) -> PerFlow:
        """For each of the flows, or for all, the value of the last source that has one."""
        values: PerFlow = np.nan
        for source in sources:
            found = self.selector.values(source, self.day) if isinstance(source, Lookup) else source
            found = found if flows is None else at(found, flows)
            is_first = not isinstance(values, np.ndarray) and np.isnan(values)
            if is_first or not isinstance(found, np.ndarray):
                values = found
            else:
                values = np.where(np.isnan(found), values, found)
        if not isinstance(values, np.ndarray):
            return values if sources else default
        is_lacking = np.isnan(values)
        if self.findings and is_lacking.any():
            names = " or ".join(each.table.name for each in sources if isinstance(each, Lookup))
            lacking = is_lacking if flows is None else flows[is_lacking]
            self._remark(who, lacking, f"have no row in {names}, and {otherwise}")
        return np.where(is_lacking, default, values)

    @property
    def _n_flows(self) -> int:
        return len(self.selector.trade.value)

    def _amended(self, measures: Sequence[Measure]) -> dict[str, Flows]:
        versions: dict[str, dict[str, Flows]] = defaultdict(dict)
        for measure in measures:
            versions[measure.label][measure.name] = self._named(measure)
        return {
            name: flows
            for family in versions.values()
            for name, flows in zip(
                family, after_amendments(list(family.values()), self._n_flows), strict=True
            )
        }

    def _named(self, measure: Measure) -> Flows:
        """The flows in the measure's scope for which it has a rate."""
        flows = self._note(measure, self.selector.match(measure.scope, self.day)).flows
        if not isinstance(measure.rate, Lookup):
            return flows
        has_row = ~np.isnan(self.selector.values(measure.rate, self.day)[flows])
        if self.findings:
            self._note(measure, self.selector.rows_without_trade(measure.rate, self.day))
            if measure.rate.table.is_exhaustive:
                self._remark(
                    measure, flows[~has_row], "did not trade in both periods, and get no rate"
                )
        return flows[has_row]

    def _claim(self, measure: Measure, flows: Flows, measures: Sequence[Measure]) -> Duty:
        """The duty before its exemptions."""
        return Duty(
            measure.name,
            flows,
            self.number([measure.rate], 0.0, flows, measure, "get no rate"),
            self.number(measure.taxed_share, 1.0, flows, measure, "are taxed in full"),
            stack=measure.stack,
            yields_to=frozenset(each.name for each in _prevailing(measure, measures)),
        )

    def _exempt(
        self, measure: Measure, flows: Flows, measures: Sequence[Measure], claims: dict[str, Duty]
    ) -> PerFlow:
        """Exemptions are independent: two of a half each leave a quarter."""
        exempt = self.number(measure.exempt_share, 0.0, flows, measure, "have no exemption")
        in_force = [each for each in measure.exemptions if each.in_force(self.day)]
        if not in_force:
            return exempt
        kept = np.ones(len(flows)) - exempt
        for exemption in in_force:
            match = self._note(measure, self.selector.match(exemption.scope, self.day))
            places = np.arange(len(flows))
            if len(match.flows) < self._n_flows:
                places = np.flatnonzero(covered([match.flows], self._n_flows)[flows])
            if exemption.under:
                places = places[self._under(exemption, measure, measures, claims)[flows[places]]]
            share: PerFlow = 1.0
            for each in exemption.shares:
                # A list that grades its own rows is silent about other goods on purpose.
                who = measure if exemption.scope.countries or exemption.is_inverted else ""
                share = share * self.number(
                    [each], 0.0, flows[places], who, "count as a share of 0"
                )
            kept[places] *= share if exemption.is_inverted else 1 - share
        return 1 - kept

    def _under(
        self,
        exemption: Exemption,
        own: Measure,
        measures: Sequence[Measure],
        claims: dict[str, Duty],
    ) -> np.ndarray:
        """The flows on which any of the measures that an exemption names sets a rate. (M,)"""
        duties = (
            claims[each.name]
            for each in measures
            if each.is_among(exemption.under)
            and not each.is_among([own.label, *exemption.except_under])
        )
        return covered(
            (each.flows[np.broadcast_to(each.charged != 0, len(each.flows))] for each in duties),
            self._n_flows,
        )

    def _mfn(self, scenario: Scenario, measure: Measure, flows: Flows) -> PerFlow:
        assert scenario.mfn is not None
        rate = self.number([scenario.mfn], 0.0, flows, measure, "count as duty-free")
        return rate * (1 - self.number(measure.preference_share, 0.0, flows, measure, "pay MFN"))

    def _note(self, measure: Measure, match: Match) -> Match:
        if self.findings:
            self.findings.add(measure, match.remarks, match.unmatched, match.finest_digits)
        return match

    def _remark(self, who: Measure | str, flows: np.ndarray, what: str) -> None:
        assert self.findings is not None
        if who and (amount := self.selector.trade.value[flows].sum()):
            name = who.label if isinstance(who, Measure) else who
            remark = f"{name}: {dollars(amount)} of imports {what}."
            if isinstance(who, Measure):
                self.findings.add(who, [remark])
            else:
                self.findings.warnings.append(remark)


def check_references(scenario: Scenario) -> None:
    """Only a whole scenario can be checked: an included file may name what another one holds."""
    known = {name for each in scenario.measures for name in (each.name, each.authority)}
    for measure in scenario.measures:
        file, place = measure.origin
        under = [name for each in measure.exemptions for name in (*each.under, *each.except_under)]
        for key, verb, names in (
            ("yields_to", "yields to", measure.yields_to),
            ("under", "names", under),
        ):
            for name in names:
                if name not in known | scenario.removed:
                    raise InputError(
                        file,
                        f"{measure.name!r} {verb} {name!r}, which is no measure."
                        + did_you_mean(name, known),
                        "Give the name of another measure, or of an authority.",
                        place=f"{place}, key {key}",
                    )
        if measure.stack == "top_up" and scenario.mfn is None:
            remedy = "Give the scenario the key mfn: a rate, or a table such as USITC's schedule."
            raise InputError(file, "a top-up needs the MFN rate.", remedy, place=place)
    order = {
        each.name: [other.name for other in _prevailing(each, scenario.measures)]
        + [name for name in each.yields_to if name == each.name]
        for each in scenario.measures
    }
    try:
        TopologicalSorter(order).prepare()
    except CycleError as cycle:
        file = next(each.origin[0] for each in scenario.measures if each.name in cycle.args[1])
        cause = f"measures yield in a circle: {', '.join(cycle.args[1])}."
        raise InputError(file, cause, "Let one of them prevail.", place="key yields_to") from None


def _prevailing(measure: Measure, measures: Sequence[Measure]) -> list[Measure]:
    if not measure.yields_to:
        return []
    return [
        each
        for each in measures
        if each.is_among(measure.yields_to) and each.label != measure.label
    ]


def _require_room(duties: Iterable[Duty], last: Measure) -> None:
    parts = (part for each in duties for part in (each.rate, each.taxed, each.exempt))
    if sum(getattr(part, "nbytes", 0) for part in parts) > MAX_BYTES_OF_RATES:
        raise PassthroughError(
            f"At {last.name!r} the measures' rates pass the limit of "
            f"{MAX_BYTES_OF_RATES >> 20} MB. Merge measures that use tables or exemptions."
        )
