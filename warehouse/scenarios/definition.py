"""A scenario once it has been read and checked, with every name and file resolved."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from warehouse.rate_tables.tables import ALWAYS, FOREVER, CodeTable

_EPOCH = date(1970, 1, 1)
STACKING = ("add", "replace", "floor")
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


@dataclass(frozen=True)
class Products:
    ranges: tuple[CodeRange, ...] = ()
    commodities: tuple[str, ...] = ()
    lists: tuple["Lookup", ...] = ()  # a row that names a country counts for that country alone


@dataclass(frozen=True, eq=False)
class Lookup:
    """A table of fractions, with the partner that each of its spellings stands for."""

    table: CodeTable
    partners: tuple[Partner, ...]


@dataclass(frozen=True)
class Dated:
    """In force from `start` to `end`, both included, as day numbers."""

    name: str
    start: int
    end: int

    def in_force(self, day: int | None) -> bool:
        return day is None or self.start <= day <= self.end


@dataclass(frozen=True)
class Measure(Dated):
    rate: float | Lookup
    countries: tuple[Partner, ...] | None
    except_countries: tuple[Partner, ...]
    products: Products | None
    except_products: Products | None
    stack: str
    yields_to: tuple[str, ...]
    taxed_share: tuple[float | Lookup, ...]
    exempt_share: tuple[float | Lookup, ...]

    def tables(self) -> Iterator[CodeTable]:
        for products in filter(None, (self.products, self.except_products)):
            yield from (each.table for each in products.lists)
        for each in (self.rate, *self.taxed_share, *self.exempt_share):
            if isinstance(each, Lookup):
                yield each.table


@dataclass(frozen=True)
class Shock(Dated):
    """A change in the border price of whole commodities."""

    change: float
    commodities: tuple[str, ...]


@dataclass(frozen=True)
class Pricing:
    """Whose prices sellers follow, beside their costs. `world_priced` holds commodity codes."""

    markup_elasticity: float = 0.0
    markup_sellers: str = "us"
    world_priced: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    measures: tuple[Measure, ...]
    shocks: tuple[Shock, ...]
    day: int | None
    io_year: int | None
    trade_year: int | None
    baseline: "Scenario | None"
    includes_baseline: bool
    existing_duty: float | Lookup | str | None  # the text is "collected" or "baseline"
    markup_elasticity: float
    notes: tuple[str, ...]

    def starts(self) -> list[int]:
        """The days on which something comes into force."""
        return sorted(self._days("start") - {ALWAYS})

    def changes(self) -> list[int]:
        """The days on which something comes into force or has lapsed."""
        return sorted({*self.starts(), *(day + 1 for day in self._days("end") - {FOREVER})})

    def as_of(self) -> int | None:
        """The day that results describe: the scenario's own date, or else its last start."""
        return self.day if self.day is not None else max(self.starts(), default=None)

    def baseline_day(self, day: int | None) -> int | None:
        """A baseline keeps its own date, unless it is included too: then it must cancel."""
        assert self.baseline is not None
        return day if self.includes_baseline else self.baseline.as_of()

    def _days(self, edge: str) -> set[int]:
        days = {getattr(each, edge) for each in (*self.measures, *self.shocks)}
        for measure in self.measures:
            for table in measure.tables():
                column = getattr(table, edge)
                if len(dated := column[(column != ALWAYS) & (column != FOREVER)]):
                    days.update(np.unique(dated).tolist())
        return days
