"""Resolves what a scenario names: countries, products, commodities and tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from transforms.errors import InputError, did_you_mean
from warehouse.rate_tables.tables import CodeTable, is_share_heading
from warehouse.scenarios.data.effects import Commodities
from warehouse.scenarios.data.partners import Partners
from warehouse.scenarios.definition import EVERYONE, Lookup, Partner, Products
from warehouse.scenarios.reading.documents import Document, Finder
from warehouse.scenarios.reading.keys import UNITS, Keys, is_number

_LIST_KEYS = ("file", "where", "country_column")
_TABLE_KEYS = (*_LIST_KEYS, "column", "unit", "skip_empty", "values", "specific_duties", "cap")


class References:
    """`unit` is the scenario's own. What a result should say about a table is added to `notes`."""

    def __init__(
        self, document: Document, library: Finder, unit: str | None, notes: list[str]
    ) -> None:
        self.document, self.library, self.store = document, library, library.store
        self.partners = self.store.once(Partners)
        self._unit, self.notes = unit, notes

    def partner(self, keys: Keys, key: str, text: str) -> Partner:
        partner = self.partners.find(text)
        if partner is None or not text.strip():
            raise keys.error(key, *self.partners.unknown(text))
        if key == "except_countries" and partner.breadth == EVERYONE:
            raise keys.error(key, "this excepts every country.", "Remove the measure instead.")
        return partner

    def products(self, keys: Keys, key: str) -> Products | None:
        ranges, commodities, lists = [], [], []
        for item in keys.items(key):
            if type(item) in (str, int):
                ranges.append(keys.code_range(key, str(item).strip(), "hts"))
            elif not isinstance(item, Mapping) or not item:
                raise keys.error(key, f"{item!r} is not a code.", 'Write it in quotes: "8471.30".')
            elif "file" in item or "where" in item:
                lists.append(self._list(keys.inner(key, item, _LIST_KEYS)))
            else:
                codes = keys.inner(key, item, ("naics", "bea", "file"))
                if not (codes.items("naics") or codes.items("bea")):
                    raise keys.error(key, "the list is empty.", "Give it codes, or remove it.")
                ranges += [
                    codes.code_range("naics", each, "naics") for each in codes.words("naics")
                ]
                commodities += self.commodities(codes, "bea")
        return (
            Products(tuple(ranges), tuple(commodities), tuple(lists)) if keys.items(key) else None
        )

    def commodities(self, keys: Keys, key: str) -> list[str]:
        known, codes = self.store.once(Commodities), []
        for text in keys.words(key):
            if not (found := known.find(text)):
                raise keys.error(
                    key,
                    f"{text!r} is not a BEA commodity."
                    + did_you_mean(text, [*known.names, *known.codes]),
                    "Give a code or name from core.commodity, or all, goods or services.",
                )
            codes += found
        return list(dict.fromkeys(codes))

    def table_of_fractions(self, keys: Keys, key: str, value: Any, *, is_share: bool) -> Lookup:
        if is_number(value):
            raise keys.error(key, f"{value!r} is not a table or file.", "For one rate, use rate.")
        reference = keys.inner(
            key, {"file": value} if isinstance(value, str) else value, _TABLE_KEYS
        )
        unit = reference.choice("unit", UNITS)
        if not is_share:
            unit = unit or keys.choice("unit", UNITS) or self._unit
        if "values" in reference:
            labels = reference.inner(
                "values", reference.get("values"), list(reference.get("values"))
            )
            fractions = {
                label: labels.share(label, each) if is_share else labels.rate(label, each, unit)
                for label, each in reference.get("values").items()
            }
            return self.lookup(
                self._table(reference, "").valued(reference.text("column"), fractions)
            )
        table = self._table(reference, reference.text("column") or None)
        table = table.ad_valorem(bool(reference.choice("specific_duties", ["ignore"])))
        if "column" not in reference and is_share_heading(table.column) != is_share:
            kind = "shares" if is_share else "rates"
            raise InputError(
                table.name,
                f"its column {table.column} does not seem to hold {kind}.",
                f'If it does, name it: {{ file = "...", column = "{table.column}" }}.',
            )
        cap = reference.rate("cap", reference.get("cap"), None) if "cap" in reference else np.inf
        return self.lookup(
            table.as_fractions(
                unit, is_share=is_share, skip_empty=reference.flag("skip_empty"), cap=cap
            )
        )

    def lookup(self, table: CodeTable) -> Lookup:
        self.notes += table.notes
        is_used = np.bincount(table.country, minlength=len(table.spellings)) > 0
        partners = []
        for position, spelling in enumerate(table.spellings):
            partner = self.partners.find(spelling if is_used[position] else "")
            if partner is None:
                raise table.error(
                    int((table.country == position).argmax()), *self.partners.unknown(spelling)
                )
            partners.append(partner)
        return Lookup(table, tuple(partners))

    def _list(self, reference: Keys) -> Lookup:
        table = self._table(reference, "")
        if not table.digits.all():
            raise table.error(
                int(table.digits.argmin()),
                "this row of a product list has no code.",
                "Fill it in or delete it.",
            )
        return self.lookup(table)

    def _table(self, reference: Keys, column: str | None) -> CodeTable:
        if not reference.text("file"):
            raise reference.error("file", "this is missing.", "Name the file.")
        table = self.library.table(self.document, reference.text("file"), column)
        if reference.get("country_column") is False:
            table = table.for_all_countries()
        if "where" not in reference:
            return table
        where = reference.get("where")
        conditions = reference.inner(
            "where", where, list(where) if isinstance(where, Mapping) else ["its headings"]
        )
        return table.where({heading: conditions.words(heading) for heading in where})
