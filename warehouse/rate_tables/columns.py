"""What one column of a user's table may be, to judge by its heading and by its cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from warehouse.inputs.codes import HTS_HEADINGS
from warehouse.inputs.countries import is_everyone, iso_codes, normalise_country
from warehouse.inputs.country_facts import GROUPS
from warehouse.inputs.table import Columns, fold, match_columns
from warehouse.rate_tables.duties import FOOTNOTE_MARK, FREE, NUMBER, is_specific

# Headings that settle a column's role whatever it holds.
CODE_COLUMNS: Columns = {
    "hts": [
        *(heading for heading in HTS_HEADINGS if heading not in ("commodity", "commodity code")),
        "hts prefix", "htsus", "htsus subheading", "hts subheading", "subheading", "tariff code",
        "tariff line", "htsno",
    ],
    "naics": [re.compile(r"naics\d*(code|prefix)?")],
    "isic": [re.compile(r"isic(rev)?4?(code)?"), "activity"],
}  # fmt: skip
_ROLES: Columns = {
    **CODE_COLUMNS,
    "country": [
        "cty_code", "country_code", "iso3", "iso2", "iso", "ref_area", "partner iso3", "country",
        "country_name", "cty_name",
    ],
    "origin": ["partner", "origin", "exporter", "country_group"],  # unless another has countries
    "start": [
        "start", "start_date", "effective_date", "effective_mdate", "effective", "valid_from",
    ],
    "date": ["date"],  # the start, unless another is
    "end": ["end", "end_date", "valid_until", "expiry_date"],
    "value": [
        re.compile(
            r"((tariff|duty)?rate|tariff|share|(usmca|us|uscontent)share|uscontent|obsvalue)"
            "(pct|percent)?"
        )
    ],
}  # fmt: skip

# Model-labelled. Words of a heading that only suggest what its column is.
_HINTS = {
    "hts": r"hts\w*|hs(code)?|(sub)?headings?|chapters?|harmoni[sz]ed|tariff (lines?|numbers?)",
    "product": r"products?|commodit\w+|goods?|items?|articles?|sectors?|industr\w+",
    "code": r"codes?",
    "country": r"countr\w+|cty|ctry|nations?|partners?|origins?|exporters?|geo\w*|econom(y|ies)"
    r"|iso|territor\w+|regions?|blocs?",
    "tariff": r"\w*(?<!corpo)(?<!sepa)rates?|\w*tariff\w*|dut(y|ies)",
    "share": r"\w*shares?|content",
    "start": r"start\w*|effective|from|since|begin\w*|imposed|implement\w*|in force",
    "end": r"end\w*|until|to|through|expir\w+|terminat\w+|laps\w+",
    "paperwork": r"announc\w+|publi\w+|updated?|retrieved|accessed|signed|signing|as of|checked",
    "prose": r"notes?|descr\w*|comments?|remarks?|sources?|url|units?",
    "amount": r"imports?|exports?|trade|deficit|surplus|balance|gdp|population|values?|usd"
    r"|dollars|[mb]illions?|bn|revenue|amount|volume|quantity|weight|growth|inflation",
    "serial": r"years?|rank|id|index|page|section|list|wave|tranche|annex|order|eo|(19|20)\d\d",
    "former": r"previous|prior|old|former|before|mfn|base",
    "exception": r"exempt\w*|except\w*|exclu\w+",
}
_MISSING = re.compile(r"(?i)n/?a|nan|tbd|none|-+|#.*")
_NUMBER = re.compile(rf"\$?{NUMBER}")
_DATE = re.compile(
    r"(?i)(19|20)\d\d[-/](0?\d|1[0-2])([-/]\d\d?([ T].*)?)?|(19|20)\d\d\.[01]\d\.[0-3]\d"
    r"|\d\d?[-/]\d\d?[-/](19|20)?\d\d|\d\d?\.\d\d?\.(19|20)\d\d"
    r"|(\d\d?[ -]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"[a-z]*\W*(\d\d?,? )?\d\d(\d\d)?"
)
_DAY_NUMBER = re.compile(r"4\d{4}|20\d\d[01]\d[0-3]\d")  # Excel's, and 20250430
_DOTTED_CODE = re.compile(r"\d{4}\.\d\d(\.?\d\d){0,2}")
_CODE = re.compile(
    r"""['="]*(\d{3,4}([., -]?\d\d?){0,3}|0?[1-9]\d?(\.\d\d)?)"?|\d\.\d+[eE]\+?\d+"""
)
_HOLDS_CODE = re.compile(r"(?i)(hts|hs|ch(apter)?|heading|ex)\W*\d\d|\d{4}[\d.]*[-,;\s*]")
_GROUPS = {normalise_country(name) for each in GROUPS for name in (each.name, *each.aliases)}
_IMPORTER = {"us", "usa", "united states", "united states america"}
_NO_COUNTRY = {"no", "na", "kg", *_IMPORTER}


@dataclass(frozen=True)
class Column:
    """`cells` are some of the column's distinct cells, none of them empty."""

    heading: str
    cells: Sequence[str]

    @cached_property
    def role(self) -> str:
        return role_of(self.heading)

    def hints(self, *meanings: str) -> bool:
        return hints(self.heading, *meanings)

    @cached_property
    def country_share(self) -> float:
        return self._share(names_country)

    @property
    def may_hold_census_codes(self) -> bool:
        """Schedule C's codes cannot be told from headings of the HTS by their digits."""
        return self._share(re.compile(r"[1-7]\d{3}").fullmatch) >= 0.8

    @property
    def names_importer(self) -> bool:
        return {normalise_country(cell) for cell in self.cells} <= _IMPORTER

    @property
    def has_dates(self) -> bool:
        is_day_number = self._share(_DAY_NUMBER.fullmatch) == 1 and (
            self.hints("start", "end") or "date" in fold(self.heading)
        )
        return is_day_number or self._share(_DATE.fullmatch) >= 0.5

    @property
    def has_numbers(self) -> bool:
        return self._share(lambda cell: _NUMBER.fullmatch(cell) or is_rate(cell)) >= 0.5

    @property
    def has_rates(self) -> bool:
        return self._share(is_rate) >= 0.5

    @property
    def has_only_codes(self) -> bool:
        return self._share(_CODE.fullmatch) == 1

    @property
    def has_dotted_codes(self) -> bool:
        return self.may_hold_codes and self._share(_DOTTED_CODE.fullmatch) >= 0.5

    @cached_property
    def may_hold_codes(self) -> bool:
        """A number that could be no code rules it out, and so does counting the rows."""
        others = [cell for cell in self.cells if not _CODE.fullmatch(cell)]
        counts_rows = list(self.cells) == [str(each) for each in range(1, len(self.cells) + 1)]
        if (
            self.is_chapter_99
            or self.has_dates
            or (counts_rows and not self.hints("hts", "product", "code"))
        ):
            return False
        if any(map(_NUMBER.fullmatch, others)) and not self._share(_DOTTED_CODE.fullmatch) >= 0.5:
            return False
        return self._share(lambda cell: _CODE.fullmatch(cell) or _HOLDS_CODE.match(cell)) >= 0.5

    @property
    def has_small_numbers(self) -> bool:
        """Such as rates in percent without their sign."""
        return self._share(re.compile(r"-?\d{1,3}([.,]\d+)?").fullmatch) >= 0.5

    @property
    def is_serial(self) -> bool:
        """Whether it numbers lists, sections, years or executive orders. 2010 is also Mexico."""
        is_number = self._share(re.compile(r"\d{1,3}|20(?!10)\d\d|\d{5}").fullmatch) >= 0.8
        may_be_chapters = {*map(len, self.cells)} == {2}
        return self.hints("serial") and (
            (is_number and not may_be_chapters) or not self.has_only_codes
        )

    def refines(self, other: "Column") -> bool:
        """Whether its codes lie under those of another column."""
        ours, theirs = ([re.sub(r"\D", "", cell) for cell in each.cells] for each in (self, other))
        return sum(code[:-1].startswith(tuple(theirs)) for code in ours) > len(ours) / 2

    @property
    def is_chapter_99(self) -> bool:
        """Such a code names the tariff, and not the product."""
        return self._share(lambda cell: re.match(r"990\d\.?\d\d", cell)) >= 0.5

    @property
    def narrows_nothing(self) -> bool:
        """Whether each cell says something like `All goods`, or names the importer."""
        return all(
            re.match(r"(?i)all\b", cell) or normalise_country(cell) in _NO_COUNTRY
            for cell in self._telling
        )

    @property
    def could_be_value(self) -> bool:
        """One cell that is a number is enough, so that bad cells never hand the role to another."""
        if self.role == "value" or not self.hints("tariff", "share"):
            return self.role == "value"
        return not self._telling or any(
            _NUMBER.fullmatch(cell) or is_rate(cell) for cell in self._telling
        )

    @cached_property
    def _telling(self) -> list[str]:
        """The cells without their footnote marks, less those that could stand in any column."""
        cells = (re.sub(FOOTNOTE_MARK, "", cell[:200]) for cell in self.cells)
        return [cell for cell in cells if not (_MISSING.fullmatch(cell) or is_everyone(cell))]

    def _share(self, fits: Callable[[str], object]) -> float:
        return sum(bool(fits(cell)) for cell in self._telling) / max(len(self._telling), 1)


def role_of(heading: str) -> str:
    return next(iter(match_columns([heading], _ROLES)), "")


def hints(heading: str, *meanings: str) -> bool:
    words = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", heading[:200])).casefold()
    # The second form serves headings in which case does not part the words.
    texts = (words, " ".join(re.findall(r"[a-z]+|\d+", heading[:200].casefold())))
    return any(re.search(rf"\b({_HINTS[each]})\b", text) for each in meanings for text in texts)


def is_rate(cell: str) -> bool:
    is_percent = re.fullmatch(r"(?i)[-+\u2212]?[\d.,]+\s*(%|percent)\W*\w?\W*", cell)
    return bool(
        is_percent or re.match(FREE, cell) or (cell[0] in "$0123456789" and is_specific(cell))
    )


def is_key(cell: str) -> bool:
    """Whether a cell is a country or could be a code."""
    return bool(_CODE.fullmatch(cell)) or names_country(cell)


def names_country(cell: str) -> bool:
    """Whether a cell is a country or group, or several of them."""
    if not re.search(r"[^\W\d]{2}|\b[A-Z]\.[A-Z]", cell):  # which spares loading the names
        return False

    def is_one(text: str) -> bool:
        key = normalise_country(text)
        return key not in _NO_COUNTRY and (key in _GROUPS or key in iso_codes())

    cell = re.sub(FOOTNOTE_MARK, "", cell[:200])
    return is_one(cell) or all(map(is_one, re.split(r"[,;/&+]| and ", cell)))
