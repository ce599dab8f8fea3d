"""Gives every column of a table its role, finds it plainly irrelevant, or asks."""

from collections.abc import Sequence
from dataclasses import dataclass

from transforms.errors import InputError
from warehouse.inputs.limits import listed, quoted
from warehouse.rate_tables.columns import CODE_COLUMNS, Column
from warehouse.rate_tables.layout import KEY_COLUMNS, Choices, Layout, choose, how_to_say

_DOUBTS = {
    "country_column": "which countries a row covers",
    "hts_column": "which products a row covers, which takes HTS codes",
    "start_column": "when a row starts, or else when it ends (end_column)",
    "end_column": "when a row ends",
}


def lay_out(file: str, sheet: str, columns: Sequence[Column], choices: Choices) -> Layout:
    """The layout, or a question wherever a column that was passed over could change the result."""
    table = _Table(file, sheet, list(columns), choices)
    start, end = table.dates("start"), table.dates("end")
    countries = table.countries()
    system, codes = table.codes(has_country=bool(countries))
    found = zip(KEY_COLUMNS, (countries, codes, start, end), strict=True)
    table.ask_about_the_rest([key for key, headings in found if not headings])
    candidates, default = table.values()
    keys = [*countries, *codes, start, end]
    labels = [
        each.heading
        for each in columns
        if each.heading not in countries
        and (
            each.heading in table.filters
            or not (each.heading in keys or each is table.value or _is_quantity(each))
        )
    ]
    headings = [each.heading for each in columns]
    return Layout(
        system, sheet, headings, countries, codes, start, end, labels, candidates, default
    )


@dataclass
class _Table:
    """`free` holds the columns that have no role yet."""

    file: str
    sheet: str
    free: list[Column]
    choices: Choices

    def __post_init__(self) -> None:
        headings = [each.heading for each in self.free]

        def find(name: str) -> str:
            return name and choose(self.file, "column", name, headings)

        said = {key: getattr(self.choices, key) for key in KEY_COLUMNS}
        self.said = {key: find(name) for key, name in said.items() if name is not None}
        value = find(self.choices.column or "")
        self.value = next((each for each in self.free if each.heading == value), None)
        self.filters = [find(name) for name in self.choices.labels]
        named = {value, *self.said.values()}
        self.free = [each for each in self.free if each.heading not in named]

    def dates(self, edge: str) -> str:
        if f"{edge}_column" in self.said:
            return self.said[f"{edge}_column"]
        found = [each for each in self.free if each.role == edge] or [
            each
            for each in self.free
            if not each.role
            and each.hints(edge)
            and not each.hints("paperwork", *["end"] * (edge == "start"))
            and (each.has_dates or (each.narrows_nothing and "date" in each.heading.casefold()))
        ]
        found = found or [each for each in self.free if each.role == "date" and edge == "start"]
        if any(each.cells != found[0].cells for each in found):
            raise self._question(
                f"{listed([each.heading for each in found], 'or')} could be a row's {edge}.",
                f"{edge}_column",
                found[0],
            )
        return "".join(self._take(found)[:1])

    def countries(self) -> list[str]:
        if "country_column" in self.said:
            self._take([each for each in self.free if each.role in ("country", "origin")])
            return [*filter(None, [self.said["country_column"]])]
        by_cells = [each for each in self.free if not each.role and is_countries(each)]
        origins = [each for each in self.free if each.role == "origin"]
        found = [each for each in self.free if each.role == "country" or each in by_cells]
        found += [each for each in origins if not found or each.country_share or each.has_numbers]
        if len(found) > 1:
            found = [each for each in found if not each.names_importer] or found
        return self._take(found)

    def codes(self, *, has_country: bool) -> tuple[str, list[str]]:
        if self.said.get("hts_column"):
            return "hts", [self.said["hts_column"]]
        found = {
            system: [each for each in self.free if each.role == system] for system in CODE_COLUMNS
        }
        settled = found["hts"]
        found["hts"] = settled + [
            each
            for each in self.free
            if not each.role and (_adds_to(each, settled) if settled else is_tariff_codes(each))
        ]
        if "hts_column" in self.said:
            del found["hts"]
        elif not (has_country or any(found.values())):
            alone = [each for each in self.free if _doubts_codes(each)]
            if len(alone) == 1 and (alone == self.free or not alone[0].may_hold_census_codes):
                found["hts"] = alone
        system = next((each for each in found if found[each]), "hts")
        return system, self._take(found.get(system, []))

    def ask_about_the_rest(self, lacking: list[str]) -> None:
        """`lacking` has the keys, such as hts_column, for which no column was found."""
        open_keys = [key for key in lacking if key not in self.said]
        for each in self.free:
            if each.heading in self.filters or each.narrows_nothing:
                continue
            if each.has_dates:
                is_aside = each.role or each.hints("paperwork")
                doubts = {"start_column": not is_aside, "end_column": not is_aside}
            else:
                doubts = {
                    "country_column": _doubts_countries(each),
                    "hts_column": self._doubts_products(each),
                }
            for key in filter(doubts.get, doubts):
                if key in open_keys or (each.hints("exception") and key not in self.said):
                    cause = f"its column {quoted(each.heading)} ({listed(each.cells[:2])}) may say"
                    raise self._question(f"{cause} {_DOUBTS[key]}.", key, each)

    def values(self) -> tuple[list[str], str]:
        """The columns that could be the rate or share, and the one that plainly is, if any."""
        named = [each for each in self.free if each.could_be_value]
        others = [
            each
            for each in self.free
            if each not in named and not each.role and not each.hints("amount") and each.has_numbers
        ]
        rivals = named + [each for each in others if each.has_rates]
        if any(each.hints("tariff") and not _is_amount(each) for each in named):
            rivals = [each for each in rivals if not _is_amount(each)]
        if any(each.role == "value" for each in named):
            rivals = [each for each in rivals if not (each.hints("former") or _is_amount(each))]
        else:
            rivals += [each for each in others if each not in rivals and _could_be_bare_rate(each)]
        candidates = [each.heading for each in self.free if each in (rivals if named else others)]
        return candidates, candidates[0] if named and len(rivals) == 1 else ""

    def _doubts_products(self, column: Column) -> bool:
        if column.role in CODE_COLUMNS:
            return False
        if column.hints("hts", "product", "code"):
            is_aside = column.is_chapter_99 or column.hints("prose", "tariff", "amount")
            return column.may_hold_codes or not (is_aside or column.role or column.has_numbers)
        return _doubts_codes(column) and not self._is_likelier_a_rate(column)

    def _is_likelier_a_rate(self, column: Column) -> bool:
        """Numbers such as 25 are no chapters if they are all it has, or are like its rates."""
        if not column.has_small_numbers:
            return False
        if self.value:
            return self.value.has_small_numbers and self.value.has_only_codes
        others = (each for each in self.free if each is not column)
        return not any(each.could_be_value or each.has_numbers for each in others)

    def _take(self, columns: list[Column]) -> list[str]:
        self.free = [each for each in self.free if each not in columns]
        return [each.heading for each in columns]

    def _question(self, cause: str, key: str, column: Column) -> InputError:
        remedy = f"{how_to_say(self.file, key, column.heading)} If it does not, say {key} = false"
        flag = f" or --{key.replace('_', '-')} none" * (key in ("country_column", "hts_column"))
        return Layout(sheet=self.sheet).error(self.file, cause, f"{remedy}{flag}.")


def is_countries(column: Column) -> bool:
    if column.hints("exception") or column.has_dates:
        return False
    if column.hints("country") and not column.hints("tariff", "share"):
        return column.country_share >= 0.5 or column.may_hold_census_codes
    return column.country_share >= 0.8


def is_tariff_codes(column: Column) -> bool:
    if not column.may_hold_codes or column.hints("country", "exception"):
        return False
    if column.hints("amount"):
        return column.has_dotted_codes and column.hints("hts", "product")
    if column.has_dotted_codes or column.hints("hts"):
        return True
    is_named = column.hints("product") or (
        column.hints("code") and not column.may_hold_census_codes
    )
    return is_named and min(map(len, column.cells)) > 1  # items may just be numbered


def _adds_to(column: Column, settled: list[Column]) -> bool:
    """Whether a column is a second one of tariff codes, and not of some other system or year."""
    if not column.may_hold_codes or column.hints("former", "prose", "amount", "exception"):
        return False
    is_named = column.hints("hts") and column.has_only_codes
    return is_named or column.has_dotted_codes or any(map(column.refines, settled))


def _doubts_countries(column: Column) -> bool:
    if column.hints("country"):
        return not (column.could_be_value or (column.hints("amount") and column.has_numbers))
    if column.may_hold_census_codes:
        return not (column.role or column.is_serial or column.hints("amount", "hts", "product"))
    return column.country_share >= 0.5


def _doubts_codes(column: Column) -> bool:
    is_other = column.role or column.is_serial or column.could_be_value
    is_other = is_other or column.hints("amount", "former")
    return column.has_dotted_codes or (column.may_hold_codes and not is_other)


def _is_amount(column: Column) -> bool:
    """`Share of imports` and `Tariff revenue` are, and `Tariff on imports` is not."""
    is_rate = column.hints("tariff") and (column.has_rates or column.has_small_numbers)
    return column.hints("amount") and not (column.role or is_rate)


def _is_quantity(column: Column) -> bool:
    return column.could_be_value or (column.hints("amount") and column.has_numbers)


def _could_be_bare_rate(column: Column) -> bool:
    is_index = list(column.cells[:2]) in (["0", "1"], ["1", "2"])
    return column.has_small_numbers and not is_index and not column.hints("serial")
