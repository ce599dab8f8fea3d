"""Matches the partners that trade files name to Schedule C codes."""

import polars as pl

from transforms.errors import InputError, did_you_mean
from transforms.model import Context, NotBuilt, model
from warehouse.inputs.countries import normalise_country
from warehouse.inputs.limits import listed, quoted
from warehouse.readers.schedule_c import SCHEDULE_C

_PARTNERS = """
    select source_file, partner, min(source_row) as source_row
    from raw.trade where not is_aggregate
    group by all order by source_file, source_row
"""


@model(
    "staging.trade_partner",
    grain="One row per trade file and partner that it names, other than the world and regions.",
    columns=["source_file", "partner text: Code or name, as the file has it.", "country_code"],
    key=["source_file", "partner"],
    inputs=["raw.trade", "core.country_alias"],
    optional_inputs=["raw.country"],
)
def trade_partner(context: Context) -> pl.DataFrame:
    code_of = dict(context.frame("select alias, country_code from core.country_alias").iter_rows())
    partners = context.frame(_PARTNERS)
    codes = [code_of.get(normalise_country(partner)) for partner in partners["partner"]]
    partners = partners.with_columns(country_code=pl.Series(codes, dtype=pl.String))
    unknown = partners.filter(pl.col("country_code").is_null())
    if unknown.is_empty():
        return partners
    file, partner, row, _ = unknown.row(0)
    if context.has("raw.country"):
        names = unknown["partner"].unique(maintain_order=True).to_list()[1:]
        others = f" Also unknown: {listed(names, most=250)}." * bool(names)
        suggestion = did_you_mean(partner[:80], code_of)
        raise InputError(
            file,
            f"{quoted(partner)} is unknown as a country.{suggestion}{others}",
            "Write its Schedule C or ISO code, or delete its rows if it is a sum of countries.",
            place=f"row {row}",
        )
    raise NotBuilt(f"{SCHEDULE_C.needs}, to tell which country {quoted(partner)} is in {file}")
