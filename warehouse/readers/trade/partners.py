"""Tells countries from the sums of countries that trade files list among them."""

import re

import polars as pl

from warehouse.inputs.countries import GROUP_IN_FULL, normalise_country
from warehouse.inputs.country_facts import GROUPS

# Census's API numbers groups 00xx, continents 1XXX and the world -; UN Comtrade's world is W00.
_AGGREGATE = re.compile(
    r"00\d\d|\dxxx|w00|wld|(world|all countries|all partners|all geographic regions|total)( .*)?"
    r"|.* (sub)?total|(north|south|central|south central|latin) america|europe|africa|oceania"
    r"|asia( (south|other|near east))?|australia oceania|pacific rim( countries)?|euro area"
    r"|twenty latin american republics|cafta( dr)?|opec|oecd|nato|lafta|apec|asean|cacm"
    r"|sub saharan africa|(apec|asean|oecd|opec|nato|lafta|cacm) .*"
)


def is_aggregate(partners: pl.Series) -> pl.Series:
    """Groups whose members are known are not aggregates: they can stand in for those members."""
    groups = {normalise_country(name) for each in GROUPS for name in (each.code, *each.aliases)}
    aggregates = [
        partner
        for partner in partners.unique()
        if (key := normalise_country(partner)) not in groups
        and (partner == "-" or _AGGREGATE.fullmatch(key) or GROUP_IN_FULL.fullmatch(partner))
    ]
    return partners.is_in(aggregates)
