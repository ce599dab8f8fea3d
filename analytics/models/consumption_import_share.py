"""The import share of each commodity that households buy."""

from collections.abc import Iterator

import polars as pl

from analytics.import_shares import clipped_share
from analytics.models.reading.accounts import CODE_LISTS, Accounts
from analytics.models.reading.consumption import (
    BENCHMARK_CONSUMPTION,
    PCE_COLUMN,
    consumption,
    imports_by_odds,
)
from transforms.model import Context, model
from transforms.settings.economy import INTERPOLATION
from transforms.table import Audit


@model(
    "core.consumption_import_share",
    grain="One row per year and commodity that households buy, with its import share (omega*).",
    key=["year", "commodity_code"],
    columns=[
        "year",
        "commodity_code",
        "total_musd double: The PCE column of the Use table.",
        "imported_musd double: That of the Import table, shared out as `interpolation` says.",
        "share double (fraction): Imported over total, clipped to lie between 0 and 1.",
    ],
    inputs=[*CODE_LISTS, "core.final_use", "staging.bea_cell"],
    settings=[INTERPOLATION],
    audits=[
        Audit(
            "share_not_clipped",
            "An import share of consumption outside 0 to 1 is clipped; listed where that moves "
            "over $5 million.",
            """
            select year, commodity_code, imported_musd - share * total_musd as clipped_musd
            from core.consumption_import_share
            where abs(clipped_musd) > 5
            order by abs(clipped_musd) desc
            """,
            "note",
        )
    ],
)
def consumption_import_share(context: Context) -> Iterator[pl.DataFrame]:
    accounts = Accounts.read(context.frame)
    rows = context.frame("select * from core.final_use where final_use_code = ?", [PCE_COLUMN])
    benchmark_rows = context.frame(BENCHMARK_CONSUMPTION)
    for year in accounts.years:
        imported, total = consumption(accounts, rows, year)
        if context.setting(INTERPOLATION) == "import_odds":
            imported = imports_by_odds(accounts, rows, year, benchmark_rows)
        yield accounts.commodities.select(
            "commodity_code",
            year=year,
            total_musd=total,
            imported_musd=imported,
            share=clipped_share(imported, total),
        ).filter((total != 0) | (imported != 0))
