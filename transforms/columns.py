"""Columns: the one-line form in which they are declared, and those that many tables share."""

import re
from dataclasses import dataclass, replace

MARKUPS = ("constant_dollar", "constant_percent")
SCOPES = ("headline", "core")
LEVELS = ("detail", "summary")

_UNIT_OF_SUFFIX = {
    "_musd": "millions of dollars",
    "_usd": "dollars",
    "_pp": "percentage points",
    "_pct": "percent",
}
_DECLARATION = re.compile(
    r"(?P<name>[a-z][a-z0-9_]*)"
    r"(?: (?P<type>text|integer|bigint|double|boolean|date|timestamp))?"
    r"(?P<nullable> null)?"
    r"(?: \((?P<unit>[^)]+)\))?"
    r"(?:: (?P<about>.+))?"
)


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    about: str
    unit: str = ""
    nullable: bool = False
    allowed: tuple[str, ...] = ()

    @property
    def comment(self) -> str:
        return f"{self.about} Unit: {self.unit}." if self.unit else self.about


SHARED = {
    column.name: column
    for column in (
        Column("source_file", "text", "The file that the row was read from; see meta.source_file."),
        Column("year", "integer", "Year of the input-output tables."),
        Column("io_year", "integer", "Year of the input-output tables used."),
        Column("trade_year", "integer", "Year of the trade data."),
        Column("month", "date", "The first day of the month."),
        Column("markup", "text", "constant_dollar or constant_percent.", allowed=MARKUPS),
        Column("scope", "text", "headline (all PCE) or core (less food, energy).", allowed=SCOPES),
        Column("level", "text", "BEA's detail or summary classification.", allowed=LEVELS),
        Column("commodity_code", "text", "BEA detail commodity."),
        Column("commodity_name", "text", "BEA's name for the commodity."),
        Column("industry_code", "text", "BEA detail industry."),
        Column("industry_name", "text", "BEA's name for the industry."),
        Column("summary_code", "text", "BEA summary code."),
        Column("category_line", "integer", "Line of the PCE category in NIPA table 2.4.5U."),
        Column("category_name", "text", "BEA's name for the PCE category."),
        Column("summary_line", "integer", "Line of the summary PCE category in NIPA table 2.4.5."),
        Column("summary_name", "text", "BEA's name for the summary PCE category."),
        Column("country_code", "text", "Trading partner, as a Census Schedule C code."),
        Column("country_name", "text", "Name of the trading partner."),
        Column("hts_code", "text", "Tariff code without dots, as detailed as the trade file."),
        Column("naics_code", "text", "NAICS code."),
        Column("scenario", "text", "Name of the scenario."),
        Column("value_usd", "double", "Value of imports."),
        Column("direct", "double", "Through imported final goods (equation 10).", "fraction"),
        Column("indirect", "double", "Through imported inputs (equation 11).", "fraction"),
        Column("total", "double", "Direct plus indirect (equation 9).", "fraction"),
        Column("direct_pp", "double", "Effect on consumer prices through imported final goods."),
        Column("indirect_pp", "double", "Effect on consumer prices through imported inputs."),
        Column("total_pp", "double", "Direct plus indirect effect on consumer prices."),
        *(
            Column(
                f"{scope}_{markup}_pp",
                "double",
                f"Effect on {scope} consumer prices, with {markup.replace('_', '-')} markups.",
            )
            for scope in SCOPES
            for markup in MARKUPS
        ),
    )
}


def parse_column(declaration: str) -> Column:
    """Read `name [type] [null] [(unit)] [: description]`.

    A shared column needs its name alone. A suffix such as `_musd` gives the unit.
    """
    parts = _DECLARATION.fullmatch(" ".join(declaration.split()))
    if parts is None:
        raise ValueError(f"{declaration!r} is not `name [type] [null] [(unit)] [: description]`")
    name = parts["name"]
    base = SHARED.get(name, Column(name, "", ""))
    unit_by_suffix = next((unit for end, unit in _UNIT_OF_SUFFIX.items() if name.endswith(end)), "")
    column = replace(
        base,
        type=parts["type"] or base.type,
        about=parts["about"] or base.about,
        unit=parts["unit"] or base.unit or unit_by_suffix,
        nullable=bool(parts["nullable"]),
    )
    if not (column.type and column.about):
        raise ValueError(f"{name!r} is not a shared column, so it needs a type and a description")
    return column
