"""Asks about each column that has no role, and yet could change what a row covers."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from warehouse.inputs.limits import listed, quoted
from warehouse.rate_tables.columns import CODE_COLUMNS, Column
from warehouse.rate_tables.layout import Layout, how_to_say
from warehouse.rate_tables.subtitles import FIRST_ROWS, SUBTITLE
from warehouse.rate_tables.words import hints, names_country, names_importer

_EXCEPTIONS = "except_countries, except_products or exempt_share"


@dataclass(frozen=True)
class Questions:
    """`open_keys`, such as hts_column, are those that no column answers and the user has not."""

    file: str
    sheet: str
    open_keys: Sequence[str]
    countries: Sequence[Column]
    codes: Sequence[Column]
    rest: Sequence[Column]
    value: Column | None

    def ask_about(self, columns: Sequence[Column]) -> None:
        """The end of a range comes first, lest its start be offered as the column of codes."""
        for column in sorted(columns, key=self._ends_a_range, reverse=True):
            self._ask(column)

    def _ask(self, column: Column) -> None:
        if doubt := self._doubt(column):
            what, remedy = doubt
            cause = f"its column {quoted(column.heading)} ({listed(column.cells[:2])}) {what}"
            if column.heading == SUBTITLE:
                titles = [each for each in column.cells if each != FIRST_ROWS]
                cause = f"lines between its rows ({listed(titles[:2])}) {what}"
            label = how_to_say(self.file, "label_columns", column.heading, "If it is only a label")
            raise Layout(sheet=self.sheet).question(
                self.file, cause, f"{remedy} {label}", label_columns=column.heading
            )

    def _doubt(self, column: Column) -> tuple[str, str] | None:
        """What the column may do, and how to have it do that."""
        if column.heading == SUBTITLE:
            return self._doubt_of_subtitles(column)
        if column.hints("importer") and column.country_share:
            ours = next(filter(names_importer, column.cells), "USA")
            remedy = f"Keep only the US's own tariffs: {_where(column, ours)}."
            if not self.countries:
                remedy += " " + self._say("country_column", column, "If they are the exporters")
            return "names importers other than the United States.", remedy
        if column.is_importer and not column.hints("importer", "note"):
            is_settled = any(each.hints("exporter") for each in self.countries)
            if self.countries and not is_settled:
                remedy = "Tariffs on US exports do not reach US prices: leave them out."
                return "may make the United States the exporter.", remedy
        if column.narrows_nothing or self._is_plainly_a_number(column):
            return None
        if column.is_exception:
            remedy = f"A table cannot say that: make each such row a measure with {_EXCEPTIONS}."
            return "may leave something out of a row.", remedy
        if self._ends_a_range(column):
            remedy = 'Give each code a row, or a measure its range: products = "7206-7216".'
            return "may end a range of codes.", remedy
        return self._doubt_of_dates(column) if column.has_dates else self._doubt_of_scope(column)

    def _doubt_of_dates(self, column: Column) -> tuple[str, str] | None:
        keys = [key for key in ("start_column", "end_column") if key in self.open_keys]
        if not keys or column.role or column.hints("paperwork"):
            return None
        edges = {"start_column": "starts", "end_column": "ends"}
        remedies = [self._say(key, column, f"If it is when a row {edges[key]}") for key in keys]
        return f"may say when a row {' or '.join(map(edges.__getitem__, keys))}.", " ".join(
            remedies
        )

    def _doubt_of_scope(self, column: Column) -> tuple[str, str] | None:
        if self._doubts_countries(column):
            remedy = "Name one country a row in a column headed country."
            if not self.countries and (column.country_share or column.may_hold_census_codes):
                remedy = self._say("country_column", column, "If a row covers only those")
            remedy += " Those that are left out go under a measure's except_countries."
            return "may say which countries a row covers.", remedy
        if self._doubts_products(column):
            remedy = "Give their codes in a column headed hts or naics."
            if column.may_hold_codes:
                remedy = self._say("hts_column", column, "If a row covers only those HTS codes")
            remedy += " Those that are left out go under a measure's except_products."
            return "may say which products a row covers.", remedy
        if column.has_conditions:
            remedy = (
                f"Delete the rows that do not count, or pick those that do with `where`. "
                f"What a row leaves out goes under a measure's {_EXCEPTIONS}."
            )
            return "may limit where a row counts.", remedy
        return None

    def _doubt_of_subtitles(self, column: Column) -> tuple[str, str] | None:
        """`Region: Asia` above some countries only repeats what its rows say."""
        titles = [each for each in column.cells if each != FIRST_ROWS]
        keys = ["hts"] * bool(self.codes) + ["country"] * bool(self.countries)
        if keys and all(
            hints(each.partition(":")[0], *keys) and not hints(each, "exception", "denial", "lapse")
            for each in titles
        ):
            return None
        remedy = (
            f"Say that in columns, or pick rows by their line: {_where(column, column.cells[0])}."
        )
        if not self.countries and all(map(names_country, column.cells)):
            remedy = self._say("country_column", column, "If a row covers only that country")
        return "may limit the rows beneath them.", remedy

    def _is_plainly_a_number(self, column: Column) -> bool:
        """Whether words such as `exempt` in its heading only say which rate or amount it is."""
        if not column.has_numbers or column.may_hold_codes:
            return False
        if column.hints("tariff") or self.value or not self._has_other_rate(column):
            return column.could_be_value or column.has_rates
        return column.hints("amount") and not column.has_percentages

    def _doubts_countries(self, column: Column) -> bool:
        if "country_column" not in self.open_keys:
            named = {code for each in self.countries for code in each.iso_codes}
            is_aside = not self.countries or column.role
            return not is_aside and column.country_share >= 0.8 and bool(column.iso_codes - named)
        if column.hints("country"):
            return not (column.could_be_value or (column.hints("amount") and column.has_numbers))
        if column.may_hold_census_codes:
            is_other = column.hints("amount", "hts", "product", "sector")
            return not (column.role or column.is_serial or is_other)
        return column.country_share >= 0.5

    def _doubts_products(self, column: Column) -> bool:
        if column.role in CODE_COLUMNS:
            return False
        if "hts_column" not in self.open_keys:
            settled = [each for each in self.codes if each.role == "hts"]
            return bool(settled) and column.adds_to(settled)
        if column.hints("hts", "product", "sector", "code"):
            if column.hints("sector") and column.hints("amount"):
                return False
            is_aside = column.is_chapter_99 or column.hints("note", "tariff", "amount")
            return column.may_hold_codes or not (is_aside or column.role or column.has_numbers)
        return column.names_goods or (column.is_like_codes and not self._is_likelier_a_rate(column))

    def _is_likelier_a_rate(self, column: Column) -> bool:
        """Numbers such as 25 are no chapters if they are all it has, or are like its rates."""
        if not column.has_small_numbers:
            return False
        if self.value:
            return self.value.has_small_numbers and self.value.has_only_codes
        others = (each for each in self.rest if each is not column)
        return not any(each.could_be_value or each.has_numbers for each in others)

    def _ends_a_range(self, column: Column) -> bool:
        return column.ends_a_range([*self.codes, *self.rest])

    def _has_other_rate(self, column: Column) -> bool:
        return any(each.could_be_value for each in self.rest if each is not column)

    def _say(self, key: str, column: Column, condition: str) -> str:
        return how_to_say(self.file, key, column.heading, condition)


def _where(column: Column, cell: str) -> str:
    heading, text = (json.dumps(each[:80], ensure_ascii=False) for each in (column.heading, cell))
    return f"where = {{ {heading} = {text} }}"
