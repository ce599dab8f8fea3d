"""The tariff vector tau of equation 12: each trade flow's rate, measure by measure."""

from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from typing import TypeAlias

import numpy as np

from analytics.leontief import Array
from transforms.errors import PassthroughError
from warehouse.scenarios.data.trade import Mask, Trade
from warehouse.scenarios.definition import Lookup, Measure, Scenario, as_date
from warehouse.scenarios.engine.coverage import Findings, dollars
from warehouse.scenarios.engine.lookup import look_up
from warehouse.scenarios.engine.selection import Selector

MAX_BYTES_OF_RATES = 2**29
PerFlow: TypeAlias = Array | float  # (M,), or one number for all


@dataclass
class Layer:
    """What one measure adds: `rate` on the `share` of value that it taxes, where it `covers`."""

    name: str
    covers: Mask
    rate: PerFlow
    share: PerFlow = 1.0


@dataclass(frozen=True)
class Tariffs:
    """The layers sum to the change in rates, from the baseline if there is one."""

    layers: list[Layer]
    per_duty: PerFlow  # the change in a flow's price per unit change in its rate
    findings: Findings


def summed(layers: list[Layer], trade: Trade) -> Array:
    """Each flow's rate, (M,)."""
    total = np.zeros(len(trade.value))
    for layer in layers:
        is_whole = isinstance(layer.share, float) and layer.share == 1  # spares a large array
        rate = layer.rate if is_whole else layer.rate * layer.share
        np.add(total, rate, out=total, where=layer.covers)
    return total


def tariffs(scenario: Scenario, trade: Trade, day: int | None) -> Tariffs:
    """The price of a flow changes by (tau - baseline) / (1 + existing duty)."""
    selector = _selector(trade, day)
    duty = _existing_duty(scenario, selector)
    layers = _stack(scenario, selector, duty)
    if scenario.baseline:
        before = _selector(trade, scenario.baseline_day(day))
        baseline = summed(_stack(scenario.baseline, before, duty), trade)
        if scenario.existing_duty == "baseline":
            duty = baseline
        # The same rates, added in another order, must cancel exactly.
        own = summed(layers, trade)
        baseline = np.where(np.abs(own - baseline) < 1e-14, own, baseline)
        layers.append(Layer(baseline_label(scenario.baseline), baseline != 0, -baseline))
        selector.findings.absorb(before.findings, layers[-1].name)
    if np.min(duty) <= -1:
        raise PassthroughError(
            f"{scenario.name}: an existing duty is -100% or less. Check its unit."
        )
    return Tariffs(layers, 1 / (1 + duty), selector.findings)


def baseline_label(baseline: Scenario) -> str:
    return f"less the baseline, {baseline.name}"


def _selector(trade: Trade, day: int | None) -> Selector:
    return Selector(trade, day, trade.year if day is None else as_date(day).year)


def _existing_duty(scenario: Scenario, selector: Selector) -> PerFlow:
    duty = scenario.existing_duty
    if isinstance(duty, Lookup):
        everything = np.ones(len(selector.trade.value), bool)
        return _last_given(
            (duty,), 0.0, everything, selector, "existing_duty", "count as duty-free"
        )
    if duty == "collected":
        return selector.trade.duty_rate
    return duty if isinstance(duty, float) else 0.0


def _stack(scenario: Scenario, selector: Selector, duty: PerFlow) -> list[Layer]:
    """Measures stack in the order in which they are written."""
    measures = {each.name: each for each in scenario.measures if each.in_force(selector.day)}
    claims = _claims(measures, selector)
    layers: list[Layer] = []
    for name, measure in measures.items():
        layer = claims[name]
        exempt = _last_given(
            measure.exempt_share, 0.0, layer.covers, selector, name, "have no exemption"
        )
        layer.share = layer.share * (1 - exempt)
        # Where one measure yields to another, the two tax different parts of the value.
        beneath = [
            each
            for each in layers
            if each.name not in measure.yields_to and name not in measures[each.name].yields_to
        ]
        if measure.stack == "replace":
            for earlier in beneath:
                earlier.covers &= ~layer.covers
        elif measure.stack == "floor":
            paid = duty + _rate_on_share(beneath, layer.share, selector.trade)
            layer.rate = np.maximum(layer.rate - paid, 0)
        layers.append(layer)
        _require_room(layers)
    return layers


def _rate_on_share(layers: list[Layer], share: PerFlow, trade: Trade) -> Array:
    """The layers' rate on a share of each flow's value. Shares overlap as far as they can."""
    whole = np.where(share > 0, share, 1)
    return summed(
        [replace(each, share=np.minimum(each.share / whole, 1)) for each in layers], trade
    )


def _claims(measures: dict[str, Measure], selector: Selector) -> dict[str, Layer]:
    """Each measure's flows and rate, and the share of value left by those that it yields to."""
    claims: dict[str, Layer] = {}
    prevailing = {
        name: [each for each in measure.yields_to if each in measures]
        for name, measure in measures.items()
    }
    for name in TopologicalSorter(prevailing).static_order():
        layer = _named(measures[name], selector)
        layer.share = _last_given(
            measures[name].taxed_share, 1.0, layer.covers, selector, name, "are taxed in full"
        )
        if prevailing[name]:
            room = np.ones(len(layer.covers))
            for other in prevailing[name]:
                np.subtract(room, claims[other].share, out=room, where=claims[other].covers)
            layer.covers &= room > 1e-12
            layer.share = np.minimum(layer.share, room)
        claims[name] = layer
        _require_room(list(claims.values()))
    return claims


def _named(measure: Measure, selector: Selector) -> Layer:
    chosen = selector.flows(measure)
    if not isinstance(measure.rate, Lookup):
        return Layer(measure.name, chosen, measure.rate)
    selector.note_unmatched(measure, measure.rate)
    rates = look_up(measure.rate, selector.trade, selector.day, selector.membership_year)
    has_row = ~np.isnan(rates)
    if measure.rate.table.is_exhaustive and (
        lacking := selector.trade.value[chosen & ~has_row].sum()
    ):
        selector.findings.notes.append(
            f"{measure.name}: {dollars(lacking)} of imports did not trade in both periods, "
            "and get no rate."
        )
    return Layer(measure.name, chosen & has_row, rates)


def _last_given(
    sources: tuple[float | Lookup, ...],
    default: float,
    flows: Mask,
    selector: Selector,
    who: str,
    otherwise: str,
) -> PerFlow:
    """For each flow, the value of the last source that has one. `flows` with none are noted."""
    values: PerFlow = np.nan
    for source in sources:
        if isinstance(source, Lookup):
            found = look_up(source, selector.trade, selector.day, selector.membership_year)
            values = np.where(np.isnan(found), values, found)
        else:
            values = source
    if not isinstance(values, np.ndarray):
        return values if sources else default
    if lacking := selector.trade.value[flows & np.isnan(values)].sum():
        names = " or ".join(each.table.name for each in sources if isinstance(each, Lookup))
        selector.findings.notes.append(
            f"{who}: {dollars(lacking)} of imports have no row in {names}, and {otherwise}."
        )
    return np.nan_to_num(values, nan=default)


def _require_room(layers: list[Layer]) -> None:
    held = (getattr(part, "nbytes", 0) for each in layers for part in (each.rate, each.share))
    if sum(held) > MAX_BYTES_OF_RATES:
        raise PassthroughError(
            f"At {layers[-1].name!r} the measures' rates pass the limit of "
            f"{MAX_BYTES_OF_RATES >> 20} MB. Merge measures that use tables, floors or yields_to."
        )
