"""What a result covered."""

import datetime
from dataclasses import dataclass, field


@dataclass
class Findings:
    """Gathered while rates are worked out. `unmatched` holds measure, kind of code, and code."""

    unmatched: list[tuple[str, str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    finest_digits: int = 0

    def absorb(self, other: "Findings", label: str) -> None:
        known = set(self.unmatched)
        self.unmatched += [(label, *each[1:]) for each in other.unmatched if each not in known]
        self.notes += other.notes
        self.finest_digits = max(self.finest_digits, other.finest_digits)


@dataclass(frozen=True)
class Coverage:
    """Dollars and rates are those of tariffs, before any division by an existing duty.

    `average_rate` is over all imports, and `average_rate_hit` over those whose rate changes.
    `unmatched` lists measure, kind of code and code. `notes` says all of this in sentences.
    """

    date: datetime.date | None
    io_year: int
    trade_year: int | None
    is_partial: bool
    synthetic: bool
    imports_usd: float
    imports_hit_usd: float
    outside_model_usd: float
    average_rate: float
    average_rate_hit: float
    unmatched: tuple[tuple[str, str, str], ...]
    notes: tuple[str, ...]


def dollars(amount: float) -> str:
    for size, word in ((1e9, " billion"), (1e6, " million")):
        if abs(amount) >= size:
            return f"${amount / size:,.1f}{word}"
    return f"${amount:,.0f}"
