"""A scenario once it has been read and checked, with every name and file resolved."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from warehouse.rate_tables.tables import ALWAYS, FOREVER, CodeTable

_EPOCH = date(1970, 1, 1)
EVERYONE, GROUP, COUNTRY = range(3)


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def as_date(day: int) -> date:
    return _EPOCH + timedelta(days=day)


@dataclass(frozen=True)
class Partner:
    """`code` is None for everyone, and for a real country that the warehouse does not list."""

    name: str
    breadth: int
    code: int | None = None


@dataclass(frozen=True)
class CodeRange:
    """The full-length codes of HTS or NAICS from `low` up to, but not including, `high`."""

    text: str
    system: str
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class Lookup:
    """A list or a table of fractions, with the partner that each of its spellings stands for."""

    table: CodeTable
    partners: tuple[Partner, ...]

    @cached_property
    def starts(self) -> list[int]:
        return np.unique(self.table.start[self.table.start != ALWAYS]).tolist()

    @cached_property
    def changes(self) -> list[int]:
        """The days on which a row comes into force or has lapsed."""
        lapses = np.unique(self.table.end[self.table.end != FOREVER]) + 1
        return sorted({*self.starts, *lapses.tolist()})

    def edition(self, day: int | None) -> int | None:
        """The same for any two days on which the same rows are in force."""
        return None if day is None else bisect_right(self.changes, day)


Number = float | Lookup


@dataclass(frozen=True)
class Products:
    ranges: tuple[CodeRange, ...] = ()
    commodities: tuple[str, ...] = ()
    lists: tuple[Lookup, ...] = ()  # a row that names a country counts for that country alone


@dataclass(frozen=True, kw_only=True)
class Scope:
    """The imports that something names. None is all."""

    countries: tuple[Partner, ...] | None = None
    except_countries: tuple[Partner, ...] = ()
    products: Products | None = None
    except_products: Products | None = None

    def lists(self) -> Iterator[Lookup]:
        for products in filter(None, (self.products, self.except_products)):
            yield from products.lists


@dataclass(frozen=True, kw_only=True)
class Dated:
    """In force from `start` to `end`, both included, as day numbers."""

    start: int = ALWAYS
    end: int = FOREVER

    def in_force(self, day: int | None) -> bool:
        return day is None or self.start <= day <= self.end


@dataclass(frozen=True, kw_only=True)
class Exemption(Dated):
    """Frees the product of `shares` of the value, or if `is_inverted` all the rest."""

    scope: Scope
    under: tuple[str, ...] = ()
    except_under: tuple[str, ...] = ()
    shares: tuple[Number, ...] = ()
    is_inverted: bool = False
    is_reviewed: bool = False


@dataclass(frozen=True, kw_only=True)
class Named(Dated):
    """`origin` is the file and the place in it. An unnamed one goes by that place."""

    name: str
    origin: tuple[str, str]
    is_reviewed: bool = False

    def is_among(self, names: Collection[str]) -> bool:
        return self.name in names


@dataclass(frozen=True, kw_only=True)
class Measure(Named):
    """`amends` is the name of the original measure, however many amendments lie between."""

    rate: Number = 0.0
    scope: Scope = Scope()
    stack: str = "add"
    yields_to: tuple[str, ...] = ()
    taxed_share: tuple[Number, ...] = ()
    exempt_share: tuple[Number, ...] = ()
    preference_share: tuple[Number, ...] = ()
    exemptions: tuple[Exemption, ...] = ()
    amends: str = ""
    only_exempts: bool = False  # its exemptions then join every version of the original
    is_undated: bool = False  # whether its own file gives it no start
    authority: str = ""
    source: str = ""
    assumptions: str = ""

    @property
    def label(self) -> str:
        """The name under which results show it."""
        return self.amends or self.name

    def is_among(self, names: Collection[str]) -> bool:
        return any(each in names for each in (self.name, self.amends, self.authority))

    def lookups(self) -> Iterator[Lookup]:
        numbers = [self.rate, *self.taxed_share, *self.exempt_share, *self.preference_share]
        yield from self.scope.lists()
        for exemption in self.exemptions:
            yield from exemption.scope.lists()
            numbers += exemption.shares
        yield from (each for each in numbers if isinstance(each, Lookup))


@dataclass(frozen=True, kw_only=True)
class Shock(Named):
    """A change in the border price of whole commodities."""

    change: float
    commodities: tuple[str, ...]
    world_price: bool


@dataclass(frozen=True)
class Pricing:
    """Whose prices sellers follow, beside their costs. `world_priced` holds commodity codes."""

    markup_elasticity: float = 0.0
    markup_sellers: str = "us"
    world_priced: frozenset[str] = frozenset()


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Fields are named after the keys of its file, and `given` says which keys have a value.

    A reader must see `warnings`; `notes` are for whoever wants them.
    """

    name: str
    description: str
    measures: tuple[Measure, ...]
    shocks: tuple[Shock, ...]
    given: frozenset[str]
    day: int | None
    since: int | None
    reviewed: int | None
    reviewed_from: int | None
    left_out: tuple[str, ...]
    io_year: int | None
    trade_year: int | None
    baseline: "Scenario | None"
    includes_baseline: bool
    is_own_baseline: bool = False  # whether the baseline is this scenario on another day
    existing_duty: Number | str | None  # the text is "collected" or "baseline"
    mfn: Number | None
    markup_elasticity: float
    markup_sellers: str
    substitution_elasticity: Number
    border_passthrough: Number
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()
    removed: frozenset[str] = frozenset()  # names that `without` took out, which others may cite

    @property
    def pricing(self) -> Pricing:
        day = self.as_of()
        shocks = [each for each in self.shocks if day is None or each.start <= day]
        shocks += self.baseline.shocks if self.baseline and not self.is_own_baseline else []
        return Pricing(
            self.markup_elasticity,
            self.markup_sellers if self.markup_elasticity else "us",
            frozenset(code for each in shocks if each.world_price for code in each.commodities),
        )

    @property
    def has_responses(self) -> bool:
        """Whether exporters absorb any of a tariff, or buyers switch origins."""
        return self.border_passthrough != 1 or self.substitution_elasticity != 0

    def lookups(self) -> list[Lookup]:
        """Every table that it reads, once."""
        own = (self.mfn, self.existing_duty, self.substitution_elasticity, self.border_passthrough)
        found = [
            *(each for measure in self.measures for each in measure.lookups()),
            *(each for each in own if isinstance(each, Lookup)),
            *(self.baseline.lookups() if self.baseline else ()),
        ]
        return list(dict.fromkeys(found))

    def starts(self) -> list[int]:
        """The days on which something comes into force."""
        days = {each.start for each in self._dated()} - {ALWAYS}
        return sorted(days.union(*(each.starts for each in self._lists_and_rates())))

    def changes(self) -> list[int]:
        """The days on which something comes into force or has lapsed."""
        days = {each.end + 1 for each in self._dated() if each.end != FOREVER}
        return sorted(
            days.union(self.starts(), *(each.changes for each in self._lists_and_rates()))
        )

    def as_of(self) -> int | None:
        """The day that results describe: the scenario's own date, or else its last start."""
        return self.day if self.day is not None else max(self.starts(), default=None)

    def baseline_day(self, day: int | None) -> int | None:
        """The day that `day` is measured against, if any.

        A baseline keeps its own date, unless it is included too: then it must cancel.
        """
        if self.baseline is None:
            return self.since
        return day if self.includes_baseline else self.baseline.as_of()

    def measures_on(self, day: int | None) -> list[Measure]:
        """Those in force, each with the exemptions that amendments have added to it."""
        in_force = [each for each in self.measures if each.in_force(day)]
        versions = [each for each in in_force if not each.only_exempts]
        for added in (each for each in in_force if each.only_exempts):
            versions = [
                replace(each, exemptions=(*each.exemptions, *added.exemptions))
                if each.label == added.label
                else each
                for each in versions
            ]
        return versions

    def with_proposals_dated(self) -> "Scenario":
        """Under `since` or on top of a reviewed policy, whatever has no start begins on the
        scenario's date. Otherwise it would have been in force all along, and could cancel."""
        if self.since is None and not any(each.is_reviewed for each in self.measures):
            return self
        baseline = self.baseline if self.is_own_baseline else None
        earlier = self.since if baseline is None else baseline.day
        start = max(self.as_of() or ALWAYS, ALWAYS if earlier is None else earlier + 1)
        measures = tuple(
            replace(each, start=start) if each.is_undated and not each.is_reviewed else each
            for each in self.measures
        )
        shocks = tuple(
            replace(each, start=start) if each.start == ALWAYS else each for each in self.shocks
        )
        dated = replace(self, measures=measures, shocks=shocks)
        if baseline:
            return replace(dated, baseline=replace(baseline, measures=measures, shocks=shocks))
        return dated

    def _dated(self) -> list[Dated]:
        exemptions = (each for measure in self.measures for each in measure.exemptions)
        return [*self.measures, *self.shocks, *exemptions]

    def _lists_and_rates(self) -> set[Lookup]:
        return {each for measure in self.measures for each in measure.lookups()}
