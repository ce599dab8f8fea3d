"""The duties that a scenario's measures charge on one day. `analytics.stacking` has the rules."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from graphlib import CycleError, TopologicalSorter

import numpy as np

from analytics.stacking import (
    Duty,
    Flows,
    PerFlow,
    after_amendments,
    at,
    covered,
    stack,
    top_up,
    under,
)
from transforms.errors import InputError, PassthroughError, did_you_mean
from warehouse.scenarios.definition import Lookup, Measure, Number, Scenario, Scope
from warehouse.scenarios.engine.coverage import Findings, dollars
from warehouse.scenarios.engine.selection import Match, Selector

MAX_BYTES_OF_RATES = 2**29
Duties = dict[str, Duty]  # by the name of the measure


@dataclass
class Day:
    """What is met on the way goes to `findings`, unless there are none to keep.

    `earlier` holds the last day's duties, each with the state that it was worked out for.
    """

    selector: Selector
    day: int | None
    findings: Findings | None
    earlier: dict[Hashable, tuple[object, Duties]]

    def duties(self, scenario: Scenario, existing: PerFlow) -> list[Duty]:
        """Each is named as results show it, so an amendment has the name of its original."""
        measures = scenario.measures_on(self.day)
        families: dict[str, list[Measure]] = defaultdict(list)
        for measure in measures:
            families[measure.label].append(measure)
        states = {label: list(map(self._state, family)) for label, family in families.items()}
        claims: dict[str, Duty] = {}
        for label, family in families.items():
            claims |= self._reused(("claims", label), states[label], partial(self._claims, family))
            _require_room(claims.values(), label)
        duties: dict[str, Duty] = {}
        for label, family in families.items():
            cited = [name for each in family for it in each.exemptions for name in it.under]
            related = [states[each.label] for each in measures if each.is_among([label, *cited])]
            make = partial(self._relieved, scenario, family, claims)
            duties |= self._reused(("duties", label), related, make)
            _require_room(duties.values(), label)
        in_order = [
            replace(duties[each.name], yields_to=frozenset(_prevailing(each, measures)))
            for each in measures
        ]
        stacked = stack(in_order, self._n_flows, existing)
        return [
            replace(duty, name=each.label) for duty, each in zip(stacked, measures, strict=True)
        ]

    def number(
        self,
        sources: Sequence[Number],
        default: float,
        flows: Flows | None,
        who: Measure | str,
        otherwise: str = "",
    ) -> PerFlow:
        """For each of the flows, or for all, the value of the last source that has one.

        Flows without one get `default`, and a remark that ends with `otherwise` if that is given.
        """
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
        if self.findings and otherwise and is_lacking.any():
            names = " or ".join(each.table.name for each in sources if isinstance(each, Lookup))
            lacking = is_lacking if flows is None else flows[is_lacking]
            self._remark(who, lacking, f"have no row in {names}, and {otherwise}")
        return np.where(is_lacking, default, values) if is_lacking.any() else values

    @property
    def _n_flows(self) -> int:
        return len(self.selector.trade.value)

    def _state(self, measure: Measure) -> tuple[object, ...]:
        """The same on any two days on which the measure's own terms are."""
        return (
            measure.name,
            self.selector.year(self.day),
            [each.edition(self.day) for each in measure.lookups()],
            [id(each) for each in measure.exemptions if each.in_force(self.day)],
        )

    def _reused(self, slot: Hashable, state: object, make: Callable[[], Duties]) -> Duties:
        """From one day to the next, most measures stay as they were."""
        if self.findings or slot not in self.earlier or self.earlier[slot][0] != state:
            self.earlier[slot] = state, make()
        return self.earlier[slot][1]

    def _claims(self, family: Sequence[Measure]) -> Duties:
        """A measure and its amendments, each on the flows left to it, before any exemption."""
        remaining = after_amendments([self._named(each) for each in family], self._n_flows)
        return {
            measure.name: Duty(
                measure.name,
                flows,
                self.number([measure.rate], 0.0, flows, measure),
                self.number(measure.taxed_share, 1.0, flows, measure, "are taxed in full"),
                stack=measure.stack,
            )
            for measure, flows in zip(family, remaining, strict=True)
        }

    def _relieved(self, scenario: Scenario, family: Sequence[Measure], claims: Duties) -> Duties:
        """Their claims, less exemptions and the MFN rate that a top-up counts."""
        duties = {}
        for measure in family:
            duty = claims[measure.name]
            rate = duty.rate
            if measure.stack == "top_up":
                assert scenario.mfn is not None
                mfn = self.number([scenario.mfn], 0.0, duty.flows, measure, "count as duty-free")
                forgiven = self.number(measure.preference_share, 0.0, duty.flows, measure)
                rate = top_up(rate, mfn * (1 - forgiven))
            exempt = self._exempt(measure, duty.flows, scenario, claims)
            duties[measure.name] = replace(duty, rate=rate, exempt=exempt)
        return duties

    def _named(self, measure: Measure) -> Flows:
        """The flows in the measure's scope for which it has a rate."""
        flows = self._note(measure, self.selector.match(measure.scope, self.day)).flows
        if not isinstance(measure.rate, Lookup):
            return flows
        has_row = ~np.isnan(self.selector.values(measure.rate, self.day))[flows]
        if self.findings:
            self._note(measure, self.selector.rows_without_trade(measure.rate, self.day))
            if (table := measure.rate.table).is_exhaustive:
                why = (
                    f"have no row in {table.name}"
                    if table.reading
                    else "did not trade in both periods"
                )
                self._remark(measure, flows[~has_row], f"{why}, and get no rate")
        return flows if has_row.all() else flows[has_row]

    def _exempt(
        self, measure: Measure, flows: Flows, scenario: Scenario, claims: Duties
    ) -> PerFlow:
        """Exemptions are independent: two of a half each leave a quarter."""
        exempt = self.number(measure.exempt_share, 0.0, flows, measure, "have no exemption")
        in_force = [each for each in measure.exemptions if each.in_force(self.day)]
        if not in_force:
            return exempt
        kept = np.ones(len(flows)) - exempt
        for exemption in in_force:
            who = replace(measure, is_reviewed=exemption.is_reviewed)  # it may be inherited
            match = self._note(who, self.selector.match(exemption.scope, self.day))
            places = np.arange(len(flows))
            if len(match.flows) < self._n_flows:
                places = np.flatnonzero(covered([match.flows], self._n_flows)[flows])
            if exemption.under:
                cited = [
                    claims[each.name]
                    for each in scenario.measures
                    if each.name in claims
                    and each.is_among(exemption.under)
                    and not each.is_among([measure.label, *exemption.except_under])
                ]
                places = places[under(cited, self._n_flows)[flows[places]]]
            # A table that stands alone is itself the list of what is exempt, so it has no gaps.
            has_gaps = exemption.scope != Scope() or exemption.under or exemption.is_inverted
            otherwise = "count as a share of 0" if has_gaps else ""
            share = math.prod(
                self.number([each], 0.0, flows[places], who, otherwise) for each in exemption.shares
            )
            kept[places] *= share if exemption.is_inverted else 1 - share
        return 1 - kept

    def _note(self, measure: Measure, match: Match) -> Match:
        if self.findings:
            self.findings.add(measure, match.remarks, match.unmatched, match.finest_digits)
        return match

    def _remark(self, who: Measure | str, flows: np.ndarray, what: str) -> None:
        assert self.findings is not None
        if amount := self.selector.trade.value[flows].sum():
            name = who.label if isinstance(who, Measure) else who
            remark = f"{name}: {dollars(amount)} of imports {what}."
            # A gap this large is a warning even in a reviewed measure.
            if isinstance(who, Measure) and amount < self.selector.trade.total_usd / 100:
                self.findings.add(who, [remark])
            else:
                self.findings.warnings.append(remark)


def check_references(scenario: Scenario) -> None:
    """Only a whole scenario can be checked: an included file may name what another one holds."""
    known = {name for each in scenario.measures for name in (each.name, each.authority)}
    for measure in scenario.measures:
        file, place = measure.origin
        cited = [name for each in measure.exemptions for name in (*each.under, *each.except_under)]
        for key, verb, names in (
            ("yields_to", "yields to", measure.yields_to),
            ("under", "names", cited),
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
        each.name: _prevailing(each, scenario.measures)
        + [name for name in each.yields_to if name == each.name]
        for each in scenario.measures
    }
    try:
        TopologicalSorter(order).prepare()
    except CycleError as cycle:
        file = next(each.origin[0] for each in scenario.measures if each.name in cycle.args[1])
        cause = f"measures yield in a circle: {', '.join(cycle.args[1])}."
        raise InputError(file, cause, "Let one of them prevail.", place="key yields_to") from None


def _prevailing(measure: Measure, measures: Sequence[Measure]) -> list[str]:
    if not measure.yields_to:
        return []
    return [
        each.name
        for each in measures
        if each.is_among(measure.yields_to) and each.label != measure.label
    ]


def _require_room(duties: Iterable[Duty], last: str) -> None:
    parts = (part for each in duties for part in (each.rate, each.taxed, each.exempt))
    if sum(getattr(part, "nbytes", 0) for part in parts) > MAX_BYTES_OF_RATES:
        raise PassthroughError(
            f"At {last!r} the measures' rates pass the limit of "
            f"{MAX_BYTES_OF_RATES >> 20} MB. Merge measures that use tables or exemptions."
        )
