"""Reads a scenario's [[measure]] and [[shock]] sections."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analytics.stacking import STACKING
from transforms.errors import did_you_mean
from warehouse.rate_tables.tables import ALWAYS, FOREVER
from warehouse.scenarios.definition import (
    EVERYONE,
    Exemption,
    Lookup,
    Measure,
    Number,
    Partner,
    Scope,
    Shock,
)
from warehouse.scenarios.reading.collected import collected_change
from warehouse.scenarios.reading.keys import Keys
from warehouse.scenarios.reading.numbers import Numbers
from warehouse.scenarios.reading.references import References

_SCOPE_KEYS = ("countries", "except_countries", "products", "except_products")
_RATE_KEYS = ("rate", "rates", "collected")
_SHARE_KEYS = ("taxed_share", "exempt_share", "preference_share")
_TERMS = (*_RATE_KEYS, *_SHARE_KEYS, "countries", "products", "stack", "yields_to")
MEASURE_KEYS = (
    "name", "description", "amends", "authority", "source", "assumptions", *_RATE_KEYS, "unit",
    *_SCOPE_KEYS, "start", "end", "stack", "yields_to", *_SHARE_KEYS, "exemption",
)  # fmt: skip
_EXEMPTION_KEYS = (
    "description", *_SCOPE_KEYS, "under", "except_under", "start", "end", "share", "except_share",
)  # fmt: skip
SHOCK_KEYS = (
    "name", "description", "change", "unit", "commodities", "except_commodities", "start", "end",
    "world_price",
)  # fmt: skip


class MeasureReader:
    """`authority` is that of the file, for measures that name none."""

    def __init__(self, references: References, numbers: Numbers, authority: str) -> None:
        self.references, self.numbers, self.authority = references, numbers, authority

    def measure(self, keys: Keys, earlier: Sequence[Measure]) -> Measure:
        """An amendment starts from the measure that it amends, and any other from the defaults."""
        self.references.store.require("staging.tariff_flow", keys.file)
        name, origin = keys.name(keys.place), (keys.file, keys.place)
        dated_here = "start" in keys
        if "amends" in keys:
            amended = _amended(keys, earlier)
            dated_here |= amended.origin[0] == keys.file and not amended.is_undated
            base = replace(
                amended, name=name, origin=origin, amends=amended.label, is_reviewed=False
            )
        else:
            base = Measure(name=name, origin=origin, authority=self.authority)
        readers: dict[str, Callable[[Keys, str], Any]] = {
            "stack": lambda keys, key: keys.choice(key, STACKING),
            "yields_to": lambda keys, key: tuple(dict.fromkeys(keys.words(key))),
            "authority": Keys.text,
            **dict.fromkeys(_SHARE_KEYS, self.numbers.shares),
        }
        exemptions = (
            self._exemption(Keys(table, _EXEMPTION_KEYS, keys.file, f"{keys.place}, exemption {n}"))
            for n, table in enumerate(keys.items("exemption"), 1)
        )
        start, end = _dates(keys, base.start, base.end)
        rate = self._rate(keys, base)
        has_dated_rows = rate is not base.rate and isinstance(rate, Lookup) and bool(rate.changes)
        measure = replace(
            base,
            start=start,
            end=end,
            scope=self._scope(keys, base.scope),
            rate=rate,
            is_undated=not (dated_here or has_dated_rows),
            exemptions=(*base.exemptions, *exemptions),
            source=" ".join(keys.text("source").split()),
            assumptions=" ".join(keys.text("assumptions").split()),
            **{key: read(keys, key) for key, read in readers.items() if key in keys},
        )
        if "preference_share" in keys and measure.stack != "top_up":
            cause = 'only a measure with stack = "top_up" counts the MFN rate.'
            raise keys.error("preference_share", cause, "Remove this key, or set stack.")
        if base.amends and not any(key in keys for key in _TERMS):
            return _as_exemptions(keys, measure, measure.exemptions[len(base.exemptions) :])
        return measure

    def shock(self, keys: Keys) -> Shock:
        for key in ("change", "commodities"):
            if not keys.items(key):
                remedy = 'A shock needs both, as in change = "30%" and commodities = "211000".'
                raise keys.error(key, "this is missing.", remedy)
        excepted = set(self.references.commodities(keys, "except_commodities"))
        named = self.references.commodities(keys, "commodities")
        if excepted.issuperset(named):
            cause = "this excepts every commodity of the shock."
            raise keys.error("except_commodities", cause, "Remove the shock instead.")
        start, end = _dates(keys)
        return Shock(
            name=keys.name(keys.place),
            origin=(keys.file, keys.place),
            start=start,
            end=end,
            change=self.numbers.rate(keys, "change", keys.get("change")),
            commodities=tuple(code for code in named if code not in excepted),
            world_price=keys.flag("world_price"),
        )

    def _rate(self, keys: Keys, base: Measure) -> Number:
        given = [key for key in _RATE_KEYS if key in keys]
        if base.amends and not given:
            return base.rate
        if len(given) != 1:
            cause = "a measure has exactly one of rate, rates and collected."
            raise keys.error("", cause, 'For one rate, write rate = "25%".')
        rate: Number
        if "rate" in keys:
            rate = self.numbers.rate(keys, "rate", keys.get("rate"))
        elif "collected" in keys:
            periods = keys.inner("collected", keys.get("collected"), ("from", "to"))
            rate = self.references.lookup(collected_change(self.references.store, periods))
        else:
            rate = self.numbers.rates(keys, "rates")
        # With its table gone, a measure that the table had bounded would spread to everything.
        for key in sorted(_bounded_by(base.rate) - _bounded_by(rate)):
            if key not in keys and getattr(base.scope, key) is None:
                cause = (
                    f"{base.amends!r} takes its {key} from its table of rates, which this replaces."
                )
                raise keys.error("", cause, f'Name the {key}, or write {key} = "all".')
        return rate

    def _scope(self, keys: Keys, scope: Scope) -> Scope:
        for key in ("countries", "products"):
            if key in keys and not keys.items(key):
                raise keys.error(key, "the list is empty.", "Leave the key out to mean all.")
        if "countries" in keys:
            countries = self._partners(keys, "countries")
            is_everyone = any(each.breadth == EVERYONE for each in countries)
            # An inherited exception would undo the naming of a country without a word.
            scope = replace(
                scope, countries=None if is_everyone else countries, except_countries=()
            )
        if "except_countries" in keys:
            scope = replace(scope, except_countries=self._partners(keys, "except_countries"))
        if "products" in keys:
            is_all = keys.items("products") == ["all"]
            scope = replace(
                scope, products=None if is_all else self.references.products(keys, "products")
            )
        if "except_products" in keys:
            scope = replace(
                scope, except_products=self.references.products(keys, "except_products")
            )
        return scope

    def _partners(self, keys: Keys, key: str) -> tuple[Partner, ...]:
        return tuple(self.references.partner(keys, key, each) for each in keys.words(key))

    def _exemption(self, keys: Keys) -> Exemption:
        if "share" in keys and "except_share" in keys:
            raise keys.error("", "it has both share and except_share.", "Keep one.")
        if "except_under" in keys and "under" not in keys:
            raise keys.error("except_under", "there is no under to except from.", "Add it.")
        if not any(keys.items(key) for key in _EXEMPTION_KEYS[1:]):
            raise keys.error("", "this exempts everything.", "Name countries, products or a share.")
        start, end = _dates(keys)
        return Exemption(
            start=start,
            end=end,
            scope=self._scope(keys, Scope()),
            under=tuple(keys.words("under")),
            except_under=tuple(keys.words("except_under")),
            shares=self.numbers.shares(keys, "share" if "share" in keys else "except_share"),
            is_inverted="except_share" in keys,
        )


def _as_exemptions(keys: Keys, amendment: Measure, own: tuple[Exemption, ...]) -> Measure:
    """An amendment without new terms frees imports from the measure as it stands. As a copy of the
    original it would undo the other amendments."""
    scope = amendment.scope
    freed = [Scope(countries=scope.except_countries)] * bool(keys.items("except_countries"))
    freed += [Scope(products=scope.except_products)] * bool(keys.items("except_products"))
    if not (own or freed):
        remedy = 'To end a duty, give rate = "0%" and the start of that.'
        raise keys.error("", "this amendment has no new terms and no exemption.", remedy)
    exemptions = (*own, *(Exemption(scope=each) for each in freed))
    return replace(amendment, only_exempts=True, exemptions=exemptions)


def _bounded_by(rate: Number) -> set[str]:
    """The keys for which a table of rates has no row that covers all."""
    if not isinstance(rate, Lookup):
        return set()
    is_named = np.array([each.breadth != EVERYONE for each in rate.partners])[rate.table.country]
    bounded = {"countries": is_named.all(), "products": rate.table.digits.all()}
    return {key for key, is_bounded in bounded.items() if is_bounded}


def _amended(keys: Keys, earlier: Sequence[Measure]) -> Measure:
    by_name, name = {each.name: each for each in earlier}, keys.text("amends")
    if name not in by_name:
        cause = f"no earlier measure is named {name!r}.{did_you_mean(name, by_name)}"
        raise keys.error("amends", cause, "Name one above this, or in an included scenario.")
    if by_name[name].only_exempts:
        raise keys.error(
            "amends", f"{name!r} only adds exemptions.", f"Amend {by_name[name].amends!r}."
        )
    return by_name[name]


def _dates(keys: Keys, start: int = ALWAYS, end: int = FOREVER) -> tuple[int, int]:
    own_start, own_end = keys.day("start"), keys.day("end")
    start, end = start if own_start is None else own_start, end if own_end is None else own_end
    if end < start and own_end is None:
        raise keys.error("start", "the measure that it amends has ended by then.", "Give an end.")
    if end < start:
        raise keys.error("end", "this is before the start.", "Correct the dates.")
    return start, end
