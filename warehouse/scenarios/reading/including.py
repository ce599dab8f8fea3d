"""What a scenario takes from those that it includes. No key is lost without a remark."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from warehouse.scenarios.definition import Measure, Named, Scenario

Part = TypeVar("Part", bound=Named)

# Carried over, unless the including scenario has its own.
ASSUMPTIONS = (
    "mfn", "markup_elasticity", "markup_sellers", "substitution_elasticity", "border_passthrough",
)  # fmt: skip
_CARRIED = (*ASSUMPTIONS, "since", "reviewed_from")
_NOT_CARRIED = ("io_year", "trade_year", "baseline", "existing_duty")


def including(own: Scenario, included: Sequence[Scenario]) -> Scenario:
    """Included measures come first."""
    if own.reviewed is not None:
        included = [_as_reviewed(each) for each in included]
    parts = [*included, own]
    reviews = [each.reviewed for each in included if each.reviewed is not None]
    scenario = replace(
        own,
        measures=_apart([each.measures for each in parts]),
        shocks=_apart([each.shocks for each in parts]),
        reviewed=own.reviewed if own.reviewed is not None else min(reviews, default=None),
        left_out=tuple(item for each in parts for item in each.left_out),
        warnings=tuple(warning for each in parts for warning in each.warnings),
        notes=tuple(note for each in parts for note in each.notes),
        removed=frozenset().union(*(each.removed for each in parts)),
        day=_day(own, included),
    )
    for key in (*_CARRIED, *_NOT_CARRIED):
        if key not in own.given:
            scenario = _with_key(scenario, key, [each for each in included if key in each.given])
    return scenario


def _with_key(scenario: Scenario, key: str, holders: Sequence[Scenario]) -> Scenario:
    if key == "since" and "baseline" in scenario.given:
        return scenario  # the scenario says itself what it is measured against
    # A reviewed scenario records real policy, whose year of trade is part of the record.
    givers = [
        each
        for each in holders
        if key in _CARRIED or (key == "trade_year" and each.reviewed is not None)
    ]
    if givers:
        scenario = replace(
            scenario, given=scenario.given | {key}, **{key: getattr(givers[-1], key)}
        )
    remarks = [
        f"The {key} of {each.name} is not used. To keep it, set it in {scenario.name}."
        for each in holders
        if not givers or getattr(each, key) != getattr(scenario, key)
    ]
    return replace(scenario, warnings=(*scenario.warnings, *remarks))


def _day(own: Scenario, included: Sequence[Scenario]) -> int | None:
    """Its own date, or else the latest of its starts and the included scenarios' dates."""
    if own.day is not None or all(each.day is None for each in included):
        return own.day
    # An amendment repeats the dated lists of its original, whose rows may lie past the review.
    starts = [each.start for each in own.measures if each.amends]
    own = replace(own, measures=tuple(each for each in own.measures if not each.amends))
    return max(*starts, *(day for each in (*included, own) if (day := each.as_of()) is not None), 0)


def _as_reviewed(scenario: Scenario) -> Scenario:
    """Whoever reviewed these has seen their remarks, which would drown those of the user's own."""
    measures = (
        replace(
            each,
            is_reviewed=True,
            exemptions=tuple(replace(it, is_reviewed=True) for it in each.exemptions),
        )
        for each in scenario.measures
    )
    return replace(
        scenario,
        measures=tuple(measures),
        warnings=(),
        notes=(*scenario.notes, *scenario.warnings),
    )


def _apart(groups: Sequence[Sequence[Part]]) -> tuple[Part, ...]:
    """Unnamed ones go by their place, such as "measure 1". Where that recurs, the file is added."""
    counts = Counter(each.name for group in groups for each in group)
    parts: list[Part] = []
    for group in groups[:-1]:
        names = {
            each.name: ", ".join(each.origin)
            for each in group
            if each.name == each.origin[1] and counts[each.name] > 1
        }
        parts += (_renamed(each, names) for each in group)
    return (*parts, *groups[-1])


def _renamed(part: Part, names: dict[str, str]) -> Part:
    def new(old: Sequence[str]) -> tuple[str, ...]:
        return tuple(names.get(each, each) for each in old)

    part = replace(part, name=names.get(part.name, part.name))
    if not isinstance(part, Measure):
        return part
    exemptions = tuple(
        replace(each, under=new(each.under), except_under=new(each.except_under))
        for each in part.exemptions
    )
    amends = names.get(part.amends, part.amends)
    return replace(part, yields_to=new(part.yields_to), amends=amends, exemptions=exemptions)
