"""Product lists, rate tables and share tables: rows of country, code, dates and a number."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transforms.errors import InputError, did_you_mean
from warehouse.rate_tables.duties import ad_valorem_percent, is_specific

CODE_DIGITS = {"hts": 10, "naics": 6, "isic": 4}
# Days are counted from 1970-01-01, and these stand for no start and no end.
ALWAYS, FOREVER = -(10**6), 10**6
MAX_TABLE_ROWS = 10_000_000  # every country with every tariff line is 4.6 million
LOWEST_RATE, HIGHEST_RATE = -1.0, 100.0

Integers = NDArray[np.int64]
_ROW_FIELDS = ("row", "country", "prefix", "digits", "start", "end", "label", "value", "is_percent")


@dataclass(frozen=True, eq=False)
class CodeTable:
    """One entry per row in each array. `country` and `label` index `spellings` and `label_sets`.

    A code is the number `prefix`, written with `digits` digits; no digits means every product.
    """

    name: str
    system: str
    column: str  # heading of `value`; empty for a plain list
    spellings: Sequence[str]
    label_sets: Sequence[str]  # the row's other cells, as JSON
    row: Integers
    country: Integers
    prefix: Integers
    digits: Integers
    start: Integers
    end: Integers
    label: Integers
    value: NDArray[np.float64]  # NaN for an empty cell
    is_percent: NDArray[np.bool_]
    written: Mapping[int, str] = field(default_factory=dict)  # by row, cells not plain numbers
    notes: tuple[str, ...] = ()
    reading: str = ""  # one line on how the file was read
    is_exhaustive: bool = False  # whether a flow without a row is a gap, rather than left alone

    def only(self, keep: NDArray[np.bool_]) -> "CodeTable":
        if keep.all():
            return self
        return replace(self, **{name: getattr(self, name)[keep] for name in _ROW_FIELDS})

    def in_force(self, day: int | None) -> "CodeTable":
        return self if day is None else self.only((self.start <= day) & (day <= self.end))

    def error(self, index: int, cause: str, remedy: str) -> InputError:
        return InputError(self.name, cause, remedy, place=f"row {self.row[index]}")

    def where(self, wanted: Mapping[str, Sequence[str]]) -> "CodeTable":
        """The rows whose cell under each heading is one of the values wanted."""
        label_sets = [json.loads(labels) for labels in self.label_sets]
        headings = list(label_sets[0])
        keep = np.ones(len(label_sets), bool)
        for column, values in wanted.items():
            heading = choose_column(self.name, column, headings)
            cells = [labels[heading] or "" for labels in label_sets]
            plain_cells = [_plain(cell) for cell in cells]
            for value in values:
                if _plain(value) not in plain_cells:
                    known = ", ".join(sorted(set(cells))[:20])
                    raise InputError(
                        self.name, f"no row has {heading} {value!r}.", f"Its values are {known}."
                    )
            keep &= np.isin(plain_cells, [_plain(value) for value in values])
        if not keep.any():
            raise InputError(self.name, "no row meets every condition.", "Loosen `where`.")
        return self.only(keep[self.label])

    def for_all_countries(self) -> "CodeTable":
        return replace(self, spellings=[""], country=np.zeros_like(self.country))

    def valued(self, column: str, fractions: Mapping[str, float]) -> "CodeTable":
        """The table with the number that each row's label under `column` stands for."""
        label_sets = [json.loads(labels) for labels in self.label_sets]
        heading = choose_column(self.name, column, list(label_sets[0]))
        known = {_plain(label): fraction for label, fraction in fractions.items()}
        cells = [labels[heading] or "" for labels in label_sets]
        value = np.array([known.get(_plain(cell), np.nan) for cell in cells])[self.label]
        if (lacks := np.isnan(value)).any():
            labels = sorted({repr(cells[each]) for each in self.label[lacks]})
            raise self.error(
                int(lacks.argmax()),
                f"values has no number for {heading} {', '.join(labels[:20])}.",
                "Give each label one, or leave its rows out with where.",
            )
        return replace(
            self, column=heading, value=value, is_percent=np.zeros_like(lacks), written={}
        )

    def ad_valorem(self, ignore: bool) -> "CodeTable":
        odd = np.flatnonzero(np.isin(self.row, list(self.written)) & np.isnan(self.value))
        value, is_percent = self.value.copy(), self.is_percent.copy()
        for index in odd.tolist():
            cell = self.written[int(self.row[index])]
            if not (ignore and is_specific(cell)):
                raise self.error(
                    index,
                    f"{cell!r} is not a percentage of the value.",
                    'Give its ad valorem equivalent, or add specific_duties = "ignore".',
                )
            value[index], is_percent[index] = ad_valorem_percent(cell), True
        note = f"{self.name}: {len(odd):,} specific duties count only their ad valorem part."
        notes = (*self.notes, note) if len(odd) else self.notes
        return replace(self, value=value, is_percent=is_percent, notes=notes)

    def as_fractions(
        self, unit: str | None, *, is_share: bool, skip_empty: bool, cap: float
    ) -> "CodeTable":
        """Numbers without a percent sign are in `unit`. With none they must be plain fractions."""
        is_empty = np.isnan(self.value)
        if is_empty.any() and not skip_empty:
            raise self.error(
                int(is_empty.argmax()),
                f"the cell under {self.column} is empty.",
                "Fill it in, or leave such rows out with skip_empty = true in a scenario file.",
            )
        table = self.only(~is_empty)
        notes = [f"{self.name}: left out {is_empty.sum():,} rows with no {self.column}."]
        notes = notes if is_empty.any() else []
        unit = unit or ("percent" if re.search("(?i)%|pct|percent", self.column) else None)
        is_bare = ~table.is_percent & (table.value != 0)
        if unit is None and is_bare.any():
            table._require_plain_fractions(is_bare, is_share)
            if not is_share:
                notes.append(f"{self.name}: rates were read as fractions, so 0.25 is 25%.")
        if unit == "percent" and is_bare.any() and np.abs(table.value).max() < 1:
            notes.append(f"{self.name}: numbers were read as percent, so 0.25 is 0.25%.")
        value = np.where(table.is_percent | (unit == "percent"), table.value / 100, table.value)
        value = np.minimum(value, cap)
        is_wild = (value < 0) | (value > 1) if is_share else is_impossible_rate(value)
        if is_wild.any():
            index = int(is_wild.argmax())
            kind = "share" if is_share else "rate"
            raise table.error(
                index,
                f"{value[index]:.6g} ({value[index]:.0%}) is no possible {kind}.",
                "Check its unit.",
            )
        return replace(table, value=value, notes=(*self.notes, *notes))

    def _require_plain_fractions(self, is_bare: NDArray[np.bool_], is_share: bool) -> None:
        is_large = np.abs(self.value) > 1 if is_share else np.abs(self.value) >= 1
        doubtful = is_bare if self.is_percent.any() else is_bare & is_large
        if doubtful.any():
            index = int(doubtful.argmax())
            raise self.error(
                index,
                f"{self.column} {self.value[index]:g} is ambiguous: it could be a percentage or "
                "a fraction.",
                "Write every value with a percent sign, or give the unit: --unit percent, or "
                'unit = "percent" in a scenario file.',
            )


def is_impossible_rate(rate: Any) -> Any:
    return (rate <= LOWEST_RATE) | (rate > HIGHEST_RATE) | (rate != rate)


def is_share_heading(heading: str) -> bool:
    return bool(re.search("share|content|obsvalue", _plain(heading)))


def uniform_rows(count: int) -> dict[str, Any]:
    """The fields of a `CodeTable` whose rows have no code, dates or labels."""
    zeros = np.zeros(count, np.int64)
    return {
        "system": "hts",
        "label_sets": ["{}"],
        "row": np.arange(1, count + 1),
        "prefix": zeros,
        "digits": zeros,
        "start": zeros + ALWAYS,
        "end": zeros + FOREVER,
        "label": zeros,
        "is_percent": np.zeros(count, bool),
    }


def choose_column(file: str, wanted: str, headings: Sequence[str]) -> str:
    for heading in headings:
        if _plain(heading) == _plain(wanted):
            return heading
    raise InputError(
        file,
        f"it has no such column as {wanted!r}.{did_you_mean(wanted, headings)}",
        f"Choose among {', '.join(headings)}." if headings else "It has none to choose among.",
    )


def value_column(file: str, wanted: str | None, default: str, headings: Sequence[str]) -> str:
    """The column of numbers to use. `wanted` is None for the default, and empty for any."""
    if wanted:
        return choose_column(file, wanted, headings)
    if default or wanted == "":
        return default or min(headings, default="")
    raise InputError(
        file,
        "no one column is clearly its rate or share.",
        f"Head that column rate or share, or name one of {', '.join(headings)} in a scenario "
        f'file: rates = {{ file = "...", column = "{headings[0]}", unit = "percent" }}.'
        if headings
        else "Add a column headed rate or share.",
    )


def _plain(text: str) -> str:
    """Text as it survives a spreadsheet: in any case, and 1 as 1.0."""
    return re.sub(r"[\s_]+|(?<=\d)[.,]0+$", "", text.casefold())
