"""Rates from the duties that Customs collected: calculated duty over customs value."""

import re

import numpy as np

from warehouse.rate_tables.tables import CodeTable, uniform_rows
from warehouse.scenarios.data.store import MissingInput, Store
from warehouse.scenarios.reading.keys import Keys

_MONTH = r"(?:19|20)\d\d-(?:0[1-9]|1[0-2])"
_PERIOD = re.compile(rf"((?:19|20)\d\d)|({_MONTH})(?:\s*(?:/|to)\s*({_MONTH}))?")


def collected_change(store: Store, periods: Keys) -> CodeTable:
    """The change in each partner's and product's rate, where it traded in both periods."""
    before, after = _period(periods, "from"), _period(periods, "to")
    digits = min(_digits(store, periods, "from", before), _digits(store, periods, "to", after))
    found = store.arrays(
        "collected_change.sql",
        digits=digits,
        **{f"before_{name}": value for name, value in before.items()},
        **{f"after_{name}": value for name, value in after.items()},
    )
    codes, country = np.unique(found["country"], return_inverse=True)
    return CodeTable(
        name=f"the duties collected in {periods.get('from')} and {periods.get('to')}",
        column="rate",
        spellings=[f"{code:04d}" for code in codes],
        country=country,
        value=found["change"],
        is_exhaustive=True,
        **uniform_rows(len(country)) | {"prefix": found["prefix"], "digits": found["digits"]},
    )


def _period(periods: Keys, key: str) -> dict[str, str | int]:
    """A whole year, or else the first and last of some months."""
    parts = _PERIOD.fullmatch(str(periods.get(key)).strip())
    if parts is None or (parts[3] and parts[3] < parts[2]):
        remedy = 'Write a year, a month or a run of months: 2024, "2025-06" or "2025-04/2025-06".'
        raise periods.error(key, f"{periods.get(key) or ''!r} is not a period.", remedy)
    first = parts[2] or "1800-01"
    return {"year": int(parts[1] or 0), "first": f"{first}-01", "last": f"{parts[3] or first}-01"}


def _digits(store: Store, periods: Keys, key: str, period: dict[str, str | int]) -> int:
    """The length of the period's tariff codes. Every month of it must have duties."""
    digits, is_whole = None, False
    if "staging.trade" in store.tables:
        [(digits, is_whole)] = store.rows("collected_period.sql", **period)
    if not (digits and is_whole):
        raise MissingInput(
            periods.file, f"a trade file with calculated duties for {periods.get(key)}"
        )
    return digits
