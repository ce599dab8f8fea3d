"""The headings of trade tables: Census's API, USA Trade Online, USITC DataWeb, UN Comtrade."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from warehouse.inputs.codes import HTS_HEADINGS
from warehouse.inputs.table import Columns, Header, fold, match_columns
from warehouse.readers.trade.periods import MONTH_NUMBERS

KEYS: Columns = {
    "hts": HTS_HEADINGS,
    "partner": [
        "cty_code", "country_code", "partnerISO", "partner iso3", "iso3", "country", "cty_name",
        "country_name", "partnerDesc", "partner",
    ],
}  # fmt: skip
PERIODS: Columns = {
    "year": ["year", "refYear", "trade_year"],
    "month": ["month", "refMonth"],
    "time": ["time", "period", "date"],
}
# Columns that split a partner's imports of a product further.
BREAKDOWNS: Columns = {
    "district": ["district", "dist_name", "dist_entry", "district of entry"],
    "unlading": ["dist_unlad", "district of unlading"],
    "port": ["port", "port_name"],
    "state": ["state"],
    "provision": ["rp", "rate_prov", "rate provision", "rate provision code"],
    "programme": ["cty_subcode", "cty_subco", "country subcode", re.compile(".*importprogram")],
    "unit": ["quantity description"],
    "transport": ["motCode"],
    "procedure": ["customsCode"],
    "consignor": ["partner2Code", "partner2ISO"],
}
_DESCRIPTIONS: Columns = {
    "partner_name": ["cty_name", "country_name", "country"],
    "reporter": ["reporterISO", "reporterDesc", "reporter"],
    "flow": ["flowCode", "flowDesc", "trade flow", "flow"],
    "data_type": ["data type"],
}


@dataclass(frozen=True)
class Measure:
    """A column of values. `span` is None where the period says whether it is a month or a year."""

    value: str
    basis: str
    span: Literal["month", "year_to_date"] | None = None
    duty: str | None = None
    year: int | None = None
    month: int | None = None


_DOLLARS = "(us|usd|dollars|inactualdollars)?"
VALUES: Columns = {
    "con_val_yr": ["con_val_yr"],
    "con_val_mo": ["con_val_mo"],
    "consumption": [re.compile(f"(customs(import)?value(cons)?|importsforconsumption){_DOLLARS}")],
    "gen_val_yr": ["gen_val_yr"],
    "gen_val_mo": ["gen_val_mo"],
    "general": [
        re.compile(f"(customs(import)?valuegen|general(imports?)?customsvalue){_DOLLARS}"),
        "primaryValue",
        "trade value (US$)",
    ],
    "unstated": [re.compile(f"(value|imports|importvalue|tradevalue){_DOLLARS}")],
}
DUTIES: Columns = {
    "cal_dut_yr": ["cal_dut_yr"],
    "cal_dut_mo": ["cal_dut_mo"],
    "duty": [re.compile(f"(calculated)?dut(y|ies){_DOLLARS}")],
}
_MEASURES = (
    Measure("con_val_yr", "consumption", "year_to_date", "cal_dut_yr"),
    Measure("con_val_mo", "consumption", "month", "cal_dut_mo"),
    Measure("consumption", "consumption", None, "duty"),
    Measure("gen_val_yr", "general", "year_to_date"),
    Measure("gen_val_mo", "general", "month"),
    Measure("general", "general"),
    Measure("unstated", "unstated", None, "duty"),
)
# What marks a table of rates or shares, which also has countries and tariff codes.
POLICY_HEADING = re.compile("tariff|rate$|share")
OPTIONAL: Columns = {**PERIODS, **BREAKDOWNS, **_DESCRIPTIONS, **VALUES, **DUTIES}


def measures_of(header: Header) -> list[Measure]:
    """The value columns to read: those of one basis, imports for consumption if they are there."""
    present = [
        measure if measure.duty in header.positions else replace(measure, duty=None)
        for measure in _MEASURES
        if measure.value in header
    ]
    chosen = [measure for measure in present if measure.basis == present[0].basis]
    if chosen and chosen[0].basis == "unstated" and not _looks_like_dollars(header):
        return []
    return [measure for measure in chosen if measure.span] or chosen


def _looks_like_dollars(header: Header) -> bool:
    """A column headed only `value` could as well hold rates."""
    below = header.source.preview(header.sheet)[header.row + 1 :]
    return not any(POLICY_HEADING.search(fold(cell)) for cell in header.cells) and any(
        re.match(r"\$?[1-9](\d{3}|\d{0,2}[, ]\d{3})", row[header.positions["unstated"]])
        for row in below
    )


def periods_across(header: Header) -> tuple[Header, list[Measure]]:
    """DataWeb can put years, or a year's months, side by side; its Data Type names the value."""
    measures, positions = [], dict(header.positions)
    for position, heading in enumerate(map(fold, header.cells)):
        if year := re.fullmatch(r"(?:year)?((?:19|20)\d\d)", heading):
            measures.append(Measure(heading, "", "year_to_date", year=int(year[1]), month=12))
        elif heading in MONTH_NUMBERS and "year" in header:
            measures.append(Measure(heading, "", "month", month=MONTH_NUMBERS[heading]))
        else:
            continue
        positions[heading] = position
    return replace(header, positions=positions), measures


def meaning_of(data_type: str) -> str | None:
    """`consumption`, `general` or `duty` for DataWeb's names of the values that are read."""
    return next(iter(match_columns([data_type], {**VALUES, **DUTIES})), None)
