"""From a country as somebody wrote it to the partner codes of the trade data."""

from functools import cache

from transforms.errors import did_you_mean
from warehouse.inputs.countries import normalise_country
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.definition import COUNTRY, EVERYONE, GROUP, Partner

N_CODES = 10_000  # Schedule C codes have four digits
_EVERYONE = {"", "all", "other", "others", "all others", "rest world", "row", "wxd"}


class Partners:
    def __init__(self, store: Store) -> None:
        self._aliases = dict(store.rows_if_built("core.country_alias", "alias, country_code::int"))
        self.names = dict(store.rows_if_built("core.country", "country_code::int, country_name"))
        self._groups = store.rows_if_built(
            "core.country_group", "group_code::int, country_code::int, first_year, last_year"
        )
        self._group_codes = {group for group, *_ in self._groups}

    def find(self, text: str) -> Partner | None:
        alias = normalise_country(text)
        if text.strip() == "*" or (alias in _EVERYONE and (alias or not text.strip())):
            return Partner("all", EVERYONE)
        if (code := self._aliases.get(alias)) is not None:
            return Partner(self.names[code], GROUP if code in self._group_codes else COUNTRY, code)
        name = _iso_spellings().get(alias)
        return Partner(name, COUNTRY) if name else None

    def unknown(self, text: str) -> tuple[str, str]:
        """The cause and remedy for a spelling that `find` does not know."""
        known = [*self.names.values(), *_iso_spellings().values()]
        return (
            f"{text!r} is not a known country.{did_you_mean(text, known)}",
            "Give a name, an ISO or Census code, EU, USMCA or all; core.country lists them.",
        )

    def codes(self, partner: Partner, year: int) -> list[int]:
        """A group is its members in `year`, and its own code where trade is reported under that."""
        if partner.code is None:
            return []
        return [partner.code] + [
            member
            for group, member, first, last in self._groups
            if group == partner.code and first <= year <= last
        ]

    def groups_of(self, partner: Partner, year: int) -> list[int]:
        return [
            group
            for group, member, first, last in self._groups
            if member == partner.code and first <= year <= last
        ]


@cache
def _iso_spellings() -> dict[str, str]:
    import pycountry

    from warehouse.inputs.country_facts import OTHER_NAMES

    spellings = {}
    for country in pycountry.countries:
        iso = [getattr(country, field, "") for field in ("common_name", "name", "official_name")]
        names = [*OTHER_NAMES.get(country.alpha_2, ()), *filter(None, iso)]
        for spelling in (*names, country.alpha_2, country.alpha_3):
            spellings[normalise_country(spelling)] = names[0]
    return spellings
