"""What a result covered."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from warehouse.scenarios.definition import Measure


@dataclass
class Findings:
    """Gathered while rates are worked out. `unmatched` holds measure, kind of code, and code.

    What is found in a reviewed measure is a note, and anything else a warning.
    """

    unmatched: list[tuple[str, str, str]] = field(default_factory=list)
    reviewed_unmatched: list[tuple[str, str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    finest_digits: int = 0

    def add(
        self,
        measure: Measure,
        remarks: Sequence[str],
        unmatched: Sequence[tuple[str, str]] = (),
        digits: int = 0,
    ) -> None:
        (self.notes if measure.is_reviewed else self.warnings).extend(remarks)
        (self.reviewed_unmatched if measure.is_reviewed else self.unmatched).extend(
            (measure.label, *each) for each in unmatched
        )
        self.finest_digits = max(self.finest_digits, digits)

    def absorb(self, other: "Findings", label: str | None) -> None:
        """Takes in a baseline's findings. Codes that only it has go under its `label`."""
        known = set(self.unmatched)
        self.unmatched += [
            (label or each[0], *each[1:]) for each in other.unmatched if each not in known
        ]
        self.reviewed_unmatched += other.reviewed_unmatched
        self.warnings += other.warnings
        self.notes += other.notes
        self.finest_digits = max(self.finest_digits, other.finest_digits)


@dataclass(frozen=True)
class Coverage:
    """Dollars and rates are those of tariffs, before any division by an existing duty.

    `average_rate` is over all imports, and `average_rate_hit` over those whose rate changes.
    `unmatched` lists measure, kind of code and code. `notes` says all of this in sentences, and
    holds the `warnings`, which no reader should miss, and the `readings` of tables.
    """

    date: datetime.date | None
    since: datetime.date | None
    reviewed: datetime.date | None
    io_year: int
    trade_year: int | None
    is_partial: bool
    synthetic: bool
    imports_usd: float = 0.0
    imports_hit_usd: float = 0.0
    outside_model_usd: float = 0.0
    average_rate: float = 0.0
    average_rate_hit: float = 0.0
    duty_usd: float = 0.0
    modelled_duty_usd: float = 0.0
    revenue_usd: float = 0.0
    unmatched: tuple[tuple[str, str, str], ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()


def dollars(amount: float) -> str:
    sign = "-" if amount <= -0.5 else ""
    for size, word in ((1e9, " billion"), (1e6, " million")):
        if abs(amount) >= size:
            return f"{sign}${abs(amount) / size:,.1f}{word}"
    return f"{sign}${abs(amount):,.0f}"
