"""BEA's detail tables for every year. One interpolation serves them all."""

from transforms.detailing import CELLS, INPUTS, Detailing
from transforms.model import Context, model

_USE_AND_IMPORTS = {"use": "total_musd", "import": "imported_musd"}
_MARGINS = ("transport", "wholesale", "retail")

IO_USE = Detailing("core.io_use", "commodity", "industry", _USE_AND_IMPORTS)
FINAL_USE = Detailing("core.final_use", "commodity", "final_use", _USE_AND_IMPORTS)
VALUE_ADDED = Detailing("core.value_added", "value_added", "industry", {"use": "value_musd"})
IO_MAKE = Detailing("core.io_make", "industry", "commodity", {"make": "value_musd"})
PCE_BRIDGE = Detailing(
    "core.pce_bridge",
    "commodity",
    "category",
    {measure: f"{measure}_musd" for measure in ("producers", *_MARGINS)},
)


@model(
    IO_USE.name,
    grain="One row per year, commodity and industry that uses it as an input (U and U*).",
    key=["year", "commodity_code", "industry_code"],
    columns=[
        "year",
        "commodity_code",
        "industry_code",
        "total_musd double: Use of domestic and imported supply, at producers' prices.",
        "imported_musd double: The imported part. BEA's can exceed the total.",
    ],
    inputs=INPUTS,
    audits=IO_USE.audits,
)
def io_use(_context: Context) -> str:
    return IO_USE.interpolated(CELLS)


@model(
    IO_MAKE.name,
    grain="One row per year, industry and commodity that it makes (V).",
    key=["year", "industry_code", "commodity_code"],
    columns=["year", "industry_code", "commodity_code", "value_musd double: Output."],
    inputs=INPUTS,
    audits=IO_MAKE.audits,
)
def io_make(_context: Context) -> str:
    return IO_MAKE.interpolated(CELLS)


@model(
    VALUE_ADDED.name,
    grain="One row per year, industry and component of its value added.",
    key=["year", "industry_code", "value_added_code"],
    columns=[
        "year",
        "industry_code",
        "value_added_code text: V00100 wages, V00200 taxes less subsidies, V00300 surplus.",
        "value_musd double: Value added.",
    ],
    inputs=INPUTS,
    audits=VALUE_ADDED.audits,
)
def value_added(_context: Context) -> str:
    return VALUE_ADDED.interpolated(CELLS)


@model(
    PCE_BRIDGE.name,
    grain="One row per year, PCE category and commodity in it (R). Negative rows are BEA's own.",
    key=["year", "category_line", "commodity_code"],
    columns=[
        "year",
        "category_line",
        "commodity_code",
        "producers_musd double: Spending at producers' prices.",
        "transport_musd double: Transport costs.",
        "wholesale_musd double: Wholesale margin.",
        "retail_musd double: Retail margin.",
        "purchasers_musd double: Spending at purchasers' prices: the sum of the other four.",
    ],
    inputs=INPUTS,
    audits=PCE_BRIDGE.audits,
)
def pce_bridge(_context: Context) -> str:
    return detailed_bridge(CELLS)


@model(
    FINAL_USE.name,
    grain="One row per year, commodity and kind of final use (C and C* among them).",
    key=["year", "commodity_code", "final_use_code"],
    columns=[
        "year",
        "commodity_code",
        "final_use_code text: BEA's column: F01000 is PCE, F04000 exports, F05000 imports.",
        "total_musd double: Use at producers' prices. Imports are negative.",
        "imported_musd double: The imported part.",
    ],
    inputs=[*INPUTS, PCE_BRIDGE.name],
    audits=FINAL_USE.audits,
)
def final_use(_context: Context) -> str:
    return detailed_final_use(CELLS, PCE_BRIDGE.name)


def detailed_bridge(cells: str) -> str:
    return f"""
        select
            * replace (category_line::integer as category_line),
            {" + ".join(PCE_BRIDGE.measures.values())} as purchasers_musd
        from ({PCE_BRIDGE.interpolated(cells)})
    """


def detailed_final_use(cells: str, bridge: str) -> str:
    """In PCE, `Other` nets travel abroad against visitors' spending, and `Used` nets used goods
    against scrap. The bridge keeps those apart each year, so it serves as their benchmark."""
    return f"""
        with netted as (
            select detail_code from staging.bea_hierarchy where summary_code in ('Other', 'Used')
        ),
        with_bridge as (
            select * from {cells}
            where not (measure = 'use' and column_code = 'F01000' and row_code in (from netted))
            union all by name
            select
                'use' as measure, 'detail' as level, year, commodity_code as row_code,
                'F01000' as column_code, sum(producers_musd) as value_musd
            from {bridge}
            where commodity_code in (from netted)
            group by all having value_musd != 0
        )
        from ({FINAL_USE.interpolated("with_bridge")})
    """
