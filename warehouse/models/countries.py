"""Trading partners, the groups that they form, and every way of writing them."""

import re
from collections.abc import Iterator

import polars as pl

from transforms.model import Context, NotBuilt, model
from transforms.table import Audit
from warehouse.inputs.countries import iso_names, normalise_country
from warehouse.inputs.country_facts import GROUPS, LEADING_PARTNERS, OTHER_NAMES
from warehouse.readers.schedule_c import SCHEDULE_C

_NAMES_IN_TRADE = """
    select partner, min(partner_name) from raw.trade
    where not is_aggregate and regexp_full_match(partner, '[1-9][0-9]{3}')
    group by partner
"""
_LISTED = "select country_code, country_name, iso2 from raw.country order by source_file"


@model(
    "core.country",
    grain="One row per trading partner: a country, or a group that trade may be reported for.",
    columns=[
        "country_code",
        "country_name",
        "iso2 text null: ISO 3166 alpha-2 code, or Census's own for Kosovo, Gaza, the West Bank.",
        "iso3 text null: ISO 3166 alpha-3 code.",
        "is_group boolean: Whether it is a group of countries; see core.country_group.",
    ],
    key=["country_code"],
    optional_inputs=["raw.country", "raw.trade"],
    audits=[
        Audit(
            "partners_are_in_schedule_c",
            "Every country code in the trade files is in Schedule C, where that is given.",
            """
            select country_code, country_name from core.country
            anti join raw.country using (country_code)
            where not is_group and exists (select 1 from raw.country)
            """,
            severity="warn",
        )
    ],
)
def country(context: Context) -> pl.DataFrame:
    """Schedule C, and any other code that a trade file uses, under the name that it gives."""
    import pycountry

    if not (context.has("raw.country") or context.has("raw.trade")):
        raise NotBuilt(SCHEDULE_C.needs)
    partners = {code: (name, iso2) for code, name, iso2 in context.frame(_LISTED).iter_rows()}
    if not partners:
        partners = {code: (iso_names(iso2)[0], iso2) for iso2, code in LEADING_PARTNERS.items()}
    unlisted = {each.alpha_2 for each in pycountry.countries} | set(OTHER_NAMES)
    unlisted -= {iso2 for _, iso2 in partners.values()}
    iso2_of = {
        normalise_country(spelling): iso2
        for iso2 in sorted(unlisted)
        for spelling in [*iso_names(iso2), LEADING_PARTNERS.get(iso2, iso2)]
    }
    for code, name in context.frame(_NAMES_IN_TRADE).iter_rows():
        iso2 = iso2_of.get(code) or iso2_of.get(normalise_country(name or ""))
        shown = iso_names(iso2)[0] if iso2 else name or f"Partner {code}"
        partners.setdefault(code, (shown, iso2))

    rows: list[tuple[object, ...]] = [
        (group.code, group.name, None, None, True) for group in GROUPS
    ]
    for code, (name, iso2) in partners.items():
        short_name = OTHER_NAMES.get(iso2, [re.sub(r"\s*\(.*\)$", "", name)])[0]
        iso3 = getattr(pycountry.countries.get(alpha_2=iso2 or ""), "alpha_3", None)
        if code not in {group.code for group in GROUPS}:
            rows.append((code, short_name, iso2, iso3, False))
    return _frame(context, rows)


@model(
    "core.country_alias",
    grain="""One row per spelling of a partner: Census's, USITC's and ISO's names, everyday names,
        and ISO and Schedule C codes.""",
    columns=[
        "alias text: The spelling in lower case, without accents, punctuation or small words.",
        "country_code",
    ],
    key=["alias"],
    inputs=["core.country"],
    optional_inputs=["raw.country"],
)
def country_alias(context: Context) -> pl.DataFrame:
    """A spelling that two countries could claim goes to the closer claim, or else to neither."""
    listed = {code: name for code, name, _ in context.frame(_LISTED).iter_rows()}
    group_aliases = {group.code: group.aliases for group in GROUPS}
    exact: dict[str, set[str]] = {}
    loose: dict[str, set[str]] = {}
    partners = context.frame("select country_code, country_name, iso2, iso3 from core.country")
    for code, name, iso2, iso3 in partners.iter_rows():
        names = [name, listed.get(code, name), *iso_names(iso2), *group_aliases.get(code, ())]
        for spelling in filter(None, [code, iso2, iso3, *names]):
            exact.setdefault(normalise_country(spelling), set()).add(code)
        for spelling in _rearranged(names):
            loose.setdefault(normalise_country(spelling), set()).add(code)
    claims = loose | exact
    return _frame(
        context, [(alias, *codes) for alias, codes in claims.items() if alias and len(codes) == 1]
    )


@model(
    "core.country_group",
    grain="One row per group of partners and member. USMCA leaves out the United States.",
    columns=[
        "group_name text: Name of the group.",
        "group_code text: Census's code for the group, which is also in core.country.",
        "country_code",
        "first_year integer: First trade year as a member.",
        "last_year integer: Last trade year as a member; 9999 if it still is one.",
    ],
    key=["group_code", "country_code"],
    inputs=["core.country"],
)
def country_group(context: Context) -> pl.DataFrame:
    partners = context.frame("select country_code, iso2 from core.country").rows()
    return _frame(
        context,
        [
            (group.name, group.code, code, *group.members[iso2])
            for group in GROUPS
            for code, iso2 in partners
            if iso2 in group.members
        ],
    )


def _rearranged(names: list[str]) -> Iterator[str]:
    """`Burma (Myanmar)` also as each of its parts, and `Korea, South` as `South Korea`."""
    whole = {name for name in names if "(" not in name}
    for name in names:
        if bracketed := re.fullmatch(r"(.+) \((.+)\)", name):
            yield from bracketed.groups()
            whole.add(bracketed[1])
        if inverted := re.fullmatch(r"([^,]+), ([^,]+)", name):
            yield f"{inverted[2]} {inverted[1]}"
    short = {name for name in whole if len(name.split()) <= 2}
    yield from (f"{first} ({second})" for first in short for second in short if first != second)


def _frame(context: Context, rows: list[tuple[object, ...]]) -> pl.DataFrame:
    names = [field.name for field in context.model.table.fields]
    return pl.DataFrame(rows, schema=names, orient="row", infer_schema_length=None)
