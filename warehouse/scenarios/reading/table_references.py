"""Turns a scenario's reference to a list or table into rows with their partners and numbers."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from warehouse.inputs.limits import listed, quoted
from warehouse.rate_tables import fractions, twins
from warehouse.rate_tables.duties import FOOTNOTE_MARK
from warehouse.rate_tables.layout import (
    KEY_COLUMNS,
    Choices,
    Question,
    find_name,
    how_to_say,
    is_share_heading,
    one_measure_each,
)
from warehouse.rate_tables.tables import BETWEEN_COLUMNS, CodeTable
from warehouse.scenarios.data.partners import Partners
from warehouse.scenarios.definition import COUNTRY, EVERYONE, Lookup, Partner
from warehouse.scenarios.reading.documents import Document, Finder
from warehouse.scenarios.reading.keys import Keys

LIST_KEYS = ("file", "sheet", "where", "digits", "label_columns", *KEY_COLUMNS)
TABLE_KEYS = (
    *LIST_KEYS, "column", "unit", "values", "combine", "skip_empty", "specific_duties", "cap",
)  # fmt: skip
_ANY_YEAR = 2019  # in which each group had every member that it has ever had


class TableReference:
    def __init__(self, keys: Keys, document: Document, library: Finder) -> None:
        self.keys, self.document, self.library = keys, document, library
        self.partners = library.store.once(Partners)

    def product_list(self) -> Lookup:
        table = self._rows("")
        if not table.layout.codes:
            cause = "a product list needs a column of codes, and it has none."
            raise table.layout.error(table.name, cause, "Head that column hts.")
        if not table.digits.all():
            cause = "this row of a product list has no code."
            raise table.error(int(table.digits.argmin()), cause, "Fill it in or delete it.")
        return with_partners(table, self.partners)

    def numbers(self, kind: str, unit: str | None) -> Lookup:
        """A table of fractions. `kind` is rate or share."""
        table = self._by_label(kind, unit) if "values" in self.keys else self._by_cell(kind, unit)
        lookup = with_partners(table, self.partners)
        numbers = {each: number for number, each in enumerate(lookup.partners)}
        partner = np.array([numbers[each] for each in lookup.partners])[table.country]
        if not (how := self.keys.choice("combine", twins.COMBINE)):
            table = twins.refuse_twins(table, partner) if kind == "rate" else table
            return Lookup(table, lookup.partners)
        table = twins.combined(table, partner, how)
        if kind == "share" and (is_over := table.value > 1 + 1e-9).any():
            cause = "with the other rows for these imports, its share is above 100%."
            raise table.error(int(is_over.argmax()), cause, 'Correct them, or combine by "max".')
        return Lookup(table, lookup.partners)

    def refuse_widening(self, table: CodeTable, measure: Keys) -> None:
        """The rates in a column or sheet called `China` or `Steel` are not meant for everything."""
        if "amends" in measure or "values" in self.keys:
            return
        for key, title in (("column", table.column), ("sheet", table.layout.sheet)):
            scope = table.layout.narrowed_by(title)
            absent = "country_column" if scope == "countries" else "hts_column"
            if scope and scope not in measure and absent not in self.keys:
                error = table.layout.error(
                    table.name,
                    f"its {key} {quoted(title)} names some {scope}, but would apply to all.",
                    f"{one_measure_each(table.name, key, title, scope)} "
                    + how_to_say(table.name, absent, False, "If all are meant"),
                )
                raise Question(error, **{absent: False})

    def _by_label(self, kind: str, unit: str | None) -> CodeTable:
        if not (column := self.keys.text("column")):
            raise self.keys.error("column", "this is missing.", "Name the column of labels.")
        values, labels = self._mapping("values")
        numbers = {
            str(label): values.share(label, value)
            if kind == "share"
            else values.rate(label, value, unit)
            for label, value in labels.items()
        }
        return fractions.valued(self._rows("", column), column, numbers, kind)

    def _by_cell(self, kind: str, unit: str | None) -> CodeTable:
        keys = self.keys
        table = self._rows(keys.text("column") or None)
        if "column" not in keys and is_share_heading(table.column) != (kind == "share"):
            raise table.layout.error(
                table.name,
                f"its column {quoted(table.column)} does not seem to hold {kind}s.",
                f"If it does, say so. {how_to_say(table.name, 'column', table.column)}",
            )
        table = fractions.all_numbers(
            table,
            skip_empty=keys.flag("skip_empty"),
            ignore_specific=bool(keys.choice("specific_duties", ["ignore"])),
        )
        cap = keys.rate("cap", keys.get("cap"), None) if "cap" in keys else np.inf
        return fractions.as_fractions(table, kind, table.unit or unit, cap)

    def _rows(self, column: str | None, *labels: str) -> CodeTable:
        keys = self.keys
        if not keys.text("file"):
            raise keys.error("file", "this is missing.", "Name the file.")
        conditions, headings = self._mapping("where")
        where = {str(heading): conditions.words(heading) for heading in headings}
        said = {
            key: "" if keys.get(key) is False else keys.text(key)
            for key in KEY_COLUMNS
            if key in keys
        }
        sheet = keys.words("sheet")[0] if keys.items("sheet") else None
        if len(keys.items("sheet")) > 1:
            raise keys.error("sheet", "this names several.", "Give each a reference of its own.")
        choices = Choices(
            column,
            sheet,
            labels=(*where, *labels),
            label_columns=tuple(keys.words("label_columns")),
            **said,
        )
        table = self.library.table(self.document, keys.text("file"), choices)
        # A column such as `origin` that picks rows, and holds no country at all, is a label.
        countries = table.layout.countries
        if len(countries) == 1 and any(find_name(each, countries) for each in choices.labels):
            is_label = not any(each and self.partners.find(each) for each in table.spellings)
            table = table.without_countries() if is_label else table
        table = table.where(where) if where else table
        if "digits" not in keys:
            return table
        if str(keys.get("digits")) not in ("2", "4", "6", "8"):
            raise keys.error("digits", "this is no length of a code.", "Give 2, 4, 6 or 8.")
        return table.cut_to(int(keys.get("digits")))

    def _mapping(self, key: str) -> tuple[Keys, Mapping[str, Any]]:
        """A TOML table whose keys are the user's own."""
        table = self.keys.get(key) if key in self.keys else {}
        allowed = list(table) if isinstance(table, Mapping) else ["words of the file"]
        return self.keys.inner(key, table, allowed), table


def with_partners(table: CodeTable, partners: Partners) -> Lookup:
    """Refuses every unknown country at once."""
    is_used = np.bincount(table.country, minlength=len(table.spellings)) > 0
    found = [
        _partner(table, position, partners) if is_used[position] else partners.find("")
        for position in range(len(table.spellings))
    ]
    if all(found):
        return Lookup(table, tuple(filter(None, found)))
    rows = np.flatnonzero(np.array([each is None for each in found])[table.country])
    rows = rows[table.row[rows].argsort(kind="stable")]
    names = [
        max(table.spellings[each].split(BETWEEN_COLUMNS), key=len)
        for each in dict.fromkeys(table.country[rows].tolist())
    ]
    cause, remedy = partners.unknown(*names)
    if len(names) == is_used.sum() and table.layout.countries:
        remedy += f" If {listed(table.layout.countries)} holds none, say country_column = false."
    raise table.error(int(rows[0]), cause, remedy)


def _partner(table: CodeTable, position: int, partners: Partners) -> Partner | None:
    """Of a row's cells, such as an ISO code and a name, one must be known and none may differ."""
    cells = [
        re.sub(r"(?<=\w)" + FOOTNOTE_MARK, "", each[:200])
        for each in table.spellings[position].split(BETWEEN_COLUMNS)
    ]
    cells = [each for each in cells if each not in ("", "NA")] or [max(cells)]
    found = {cell: partners.find(cell) for cell in cells}
    known = sorted(filter(None, found.values()), key=lambda each: -each.breadth)
    # A misspelt name must not fall back on the group beside it, though an odd code may.
    has_unknown_name = any(len(cell) > 4 and not each for cell, each in found.items())
    if not known or (has_unknown_name and known[0].breadth != COUNTRY):
        return None
    for other in known[1:]:
        is_within = known[0].code in partners.codes(other, _ANY_YEAR)
        if not (other == known[0] or other.breadth == EVERYONE or is_within):
            first = table.layout.countries[0]
            error = table.error(
                int((table.country == position).argmax()),
                f"it names both {known[0].name} and {other.name}. Which column counts?",
                how_to_say(table.name, "country_column", first),
            )
            raise Question(error, country_column=first)
    return known[0]
