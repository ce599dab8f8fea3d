"""Which trade flows a measure names, and which of its countries and codes name none."""

from dataclasses import dataclass, field

import numpy as np

from warehouse.rate_tables.tables import CODE_DIGITS, CodeTable
from warehouse.scenarios.data.effects import Commodities
from warehouse.scenarios.data.partners import N_CODES, Partners
from warehouse.scenarios.data.trade import Mask, Trade
from warehouse.scenarios.definition import EVERYONE, Lookup, Measure, Partner, Products
from warehouse.scenarios.engine.coverage import Findings


@dataclass
class Selector:
    """Selects as of `day`, and notes what it meets in `findings`."""

    trade: Trade
    day: int | None
    membership_year: int
    findings: Findings = field(default_factory=Findings)

    def flows(self, measure: Measure) -> Mask:
        """(M,)"""
        trade, chosen = self.trade, np.ones(len(self.trade.value), bool)
        if measure.countries or measure.except_countries:
            countries = ~self._countries(measure, measure.except_countries, is_exception=True)
            if measure.countries:
                countries &= self._countries(measure, measure.countries)
            chosen &= countries.take(trade.country)
        if measure.products or measure.except_products:
            lines = ~self._lines(measure, measure.except_products or Products())
            if measure.products:
                lines &= self._lines(measure, measure.products)
            chosen &= lines.take(trade.line)
        return chosen

    def note_unmatched(self, measure: Measure, rates: Lookup) -> None:
        self._countries(measure, tuple(each for each in rates.partners if each.breadth != EVERYONE))
        self._listed(measure, rates.table.only(rates.table.digits > 0))

    def _countries(
        self, measure: Measure, named: tuple[Partner, ...], *, is_exception: bool = False
    ) -> Mask:
        partners, has_trade = self.trade.store.once(Partners), self.trade.has_trade
        chosen = np.zeros(N_CODES, bool)
        for partner in named:
            codes = partners.codes(partner, self.membership_year)
            chosen[codes] = True
            if has_trade[codes].any():
                continue
            if not is_exception:
                self.findings.unmatched.append((measure.name, "country", partner.name))
            for group in partners.groups_of(partner, self.trade.year):
                if has_trade[group]:
                    self.findings.notes.append(
                        f"The trade file has {partners.names[group]} as one partner, so a rate or "
                        "exception for one of its members has no effect."
                    )
        return chosen

    def _lines(self, measure: Measure, products: Products) -> Mask:
        trade, lines = self.trade, np.zeros(self.trade.n_lines, bool)
        for system in sorted({each.system for each in products.ranges}):
            ranges = [each for each in products.ranges if each.system == system]
            low, high = np.array([(each.low, each.high) for each in ranges]).T
            found, matched = trade.within(system, low, high)
            for each, is_matched in zip(ranges, matched, strict=True):
                if not is_matched and system == "naics":
                    found |= (elsewhere := trade.in_other_naics_vintage(each.low, each.high))
                    is_matched = elsewhere.any()
                if not is_matched:
                    self.findings.unmatched.append((measure.name, system, each.text))
            lines |= found
        for code in products.commodities:
            found = trade.commodity == trade.store.once(Commodities).position[code]
            if not found.any():
                self.findings.unmatched.append((measure.name, "bea", code))
            lines |= found
        for listed in products.lists:
            lines |= self._listed(measure, listed.table)
        self._note_detail(products)
        return lines

    def _listed(self, measure: Measure, table: CodeTable) -> Mask:
        table = table.in_force(self.day)
        codes = np.sort(table.prefix * 16 + table.digits)
        prefix, digits = np.divmod(codes[np.diff(codes, prepend=-1) > 0], 16)
        width = 10 ** (CODE_DIGITS[table.system] - digits)
        lines, matched = self.trade.within(table.system, prefix * width, (prefix + 1) * width)
        self.findings.unmatched += [
            (measure.name, table.system, str(code).zfill(length))
            for code, length in zip(
                prefix[~matched].tolist(), digits[~matched].tolist(), strict=True
            )
        ]
        if table.system == "hts":
            self.findings.finest_digits = int(digits.max(initial=self.findings.finest_digits))
        return lines

    def _note_detail(self, products: Products) -> None:
        for each in products.ranges:
            if each.system == "hts":
                digits = next(
                    n
                    for n in (2, 4, 6, 8, 10)
                    if not (each.low % 10 ** (10 - n) or each.high % 10 ** (10 - n))
                )
                self.findings.finest_digits = max(self.findings.finest_digits, digits)
