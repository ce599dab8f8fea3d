"""Resolves what a scenario names: countries, products, commodities and tables."""

from collections.abc import Mapping
from typing import Any

from transforms.errors import did_you_mean
from warehouse.inputs.limits import quoted
from warehouse.rate_tables.tables import CodeTable
from warehouse.scenarios.data.effects import Commodities
from warehouse.scenarios.data.partners import Partners
from warehouse.scenarios.definition import EVERYONE, Lookup, Partner, Products
from warehouse.scenarios.reading.documents import Document, Finder
from warehouse.scenarios.reading.keys import UNITS, Keys, is_number
from warehouse.scenarios.reading.table_references import (
    LIST_KEYS,
    TABLE_KEYS,
    TableReference,
    with_partners,
)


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
                raise keys.error(
                    key, f"{quoted(item)} is not a code.", 'Write it in quotes: "8471.30".'
                )
            elif "file" in item or "where" in item:
                lists.append(self._list(keys.inner(key, item, LIST_KEYS)))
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
                    f"{quoted(text)} is not a BEA commodity."
                    + did_you_mean(text[:80], [*known.names, *known.codes]),
                    "Give a code or name from core.commodity, or all, goods or services.",
                )
            codes += found
        return list(dict.fromkeys(codes))

    def table_of_fractions(self, keys: Keys, key: str, value: Any, *, is_share: bool) -> Lookup:
        if is_number(value):
            raise keys.error(key, f"{value!r} is not a table or file.", "For one rate, use rate.")
        reference = keys.inner(
            key, {"file": value} if isinstance(value, str) else value, TABLE_KEYS
        )
        unit = reference.choice("unit", UNITS)
        if not is_share:
            unit = unit or keys.choice("unit", UNITS) or self._unit
        table = TableReference(reference, self.document, self.library)
        return self._noted(table.numbers("share" if is_share else "rate", unit))

    def lookup(self, table: CodeTable) -> Lookup:
        return self._noted(with_partners(table, self.partners))

    def _list(self, reference: Keys) -> Lookup:
        return self._noted(TableReference(reference, self.document, self.library).product_list())

    def _noted(self, lookup: Lookup) -> Lookup:
        self.notes += lookup.table.notes
        return lookup
