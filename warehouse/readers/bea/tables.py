"""The raw tables that BEA's workbooks fill."""

from transforms.table import Table

WHERE_TO_GET = (
    "Get the Make, Use and Import tables after redefinitions and the PCE bridge from "
    "bea.gov/industry/input-output-accounts-data."
)
UNUSED = "bea_unused"  # the kind of a workbook that the model never uses
_NEEDS = "BEA's Use, Make, Import and PCE bridge workbooks, detail and summary"

SHEET = Table(
    "raw.bea_sheet",
    "One row per year of a BEA table.",
    [
        "source_file",
        "table_kind text: use, make, import or bridge.",
        "level",
        "year",
        "redefinition text null: after or before; the bridge has no such state.",
        "checksum text: Equal for two sheets that hold the same numbers.",
    ],
    key=["source_file", "table_kind", "level", "year"],
    needs=_NEEDS,
)
CELL = Table(
    "raw.bea_cell",
    "One row per non-zero cell of a BEA table, totals left out. A bridge's columns are NIPA lines.",
    [
        "source_file",
        "measure text: use, make, import, or a bridge's producers, transport, wholesale, retail "
        "or purchasers.",
        "level",
        "year",
        "row_code text: BEA's code for the row.",
        "column_code text: BEA's code for the column.",
        "value_musd double: The cell.",
    ],
    needs=_NEEDS,
)
LABEL = Table(
    "raw.bea_label",
    "One row per row or column of a BEA table in a year, totals left out.",
    [
        "source_file",
        "table_kind text: use, make, import or bridge.",
        "level",
        "year",
        "axis text: row or column.",
        "code text: BEA's code.",
        "name text: BEA's name.",
    ],
    needs=_NEEDS,
)
CODE = Table(
    "raw.bea_code",
    "One row per detail code and related NAICS code on a NAICS Codes sheet.",
    [
        "source_file",
        "detail_code text: BEA detail code.",
        "summary_code",
        "sector_code text: BEA sector code.",
        "naics_code null: NAICS code of any length; null where BEA relates none.",
        "naics_vintage integer: Year of the NAICS edition.",
    ],
    needs="a BEA detail workbook with its NAICS Codes sheet",
)
