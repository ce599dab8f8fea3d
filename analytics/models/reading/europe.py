"""Section A.2 from end to end, for every country and year that has a use table."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from analytics.europe import cpa, sources
from analytics.europe.adjustment import InfeasibleMarginsError, adjust_bridge
from analytics.europe.coicop import RENTS, coicop_classes
from analytics.europe.countries import OTHER_ORIGINS
from analytics.europe.danish import danish_bridge
from analytics.europe.shares import Margins, consumption_margins, origin_shares
from analytics.europe.sources import Basket, UseTable
from analytics.leontief import Array
from transforms.errors import InputError
from transforms.model import Context, NotBuilt
from transforms.settings.europe import BRIDGE_K, DANISH_YEAR, LEAVE_OUT

INPUTS = ("raw.danish_consumption", "raw.household_use", "raw.hicp")
SETTINGS = (BRIDGE_K, DANISH_YEAR, LEAVE_OUT)
FIGARO = "raw.figaro"


@dataclass(frozen=True)
class Country:
    """One country in one year. Products follow `cpa.PRODUCTS`, and classes `coicop_classes()`."""

    country: str
    year: int
    use: UseTable
    basket: Basket
    margins: Margins
    bridge: Array  # classes by products
    origins: list[str]  # home, FIGARO's partners, then all others
    origin_shares: Array  # products by origins
    imports_raised: Array  # by product, true or false

    @property
    def import_shares(self) -> Array:
        return self.origin_shares[:, 1:].sum(axis=1)


@dataclass(frozen=True)
class Solution:
    danish_year: int
    danish: Array
    countries: list[Country]
    left_out: list[tuple[str, int, UseTable]]


def read_baskets(context: Context) -> list[Basket]:
    weights = context.frame("select *, year(month) as year from raw.hicp where measure = 'weight'")
    return sources.whole_baskets(sources.pool_files(weights, ["country", "year", "coicop_code"]))


def solve(context: Context) -> Solution:
    cells = context.frame("select * from raw.danish_consumption")
    cells = sources.choose_danish_table(cells, context.setting(DANISH_YEAR))
    danish, baskets = danish_bridge(cells), read_baskets(context)
    if not baskets:
        raise NotBuilt("HICP item weights (prc_hicp_inw) with every COICOP class")
    use_key = ["country", "year", "table_kind", "unit", "use_code", "flow", "cpa_code"]
    use = _by_product(context, "raw.household_use", use_key)
    figaro = _by_product(context, FIGARO, ["country", "year", "origin", "cpa_code"])
    solution = Solution(cells["year"][0], danish, [], [])
    for (country, year), rows in use.sort(use_key).group_by("country", "year", maintain_order=True):
        basket = sources.choose_basket(baskets, country, year)
        table = sources.choose_use_table(rows, (basket or baskets[0]).weights @ danish)
        if basket is None:
            table.fault = "It has no HICP weights. Get prc_hicp_inw for it or for the euro area."
        if basket is None or table.fault:
            solution.left_out.append((country, year, table))
            continue
        margins = _margins(table, basket, danish, stand_in=basket.country != country)
        try:
            bridge = adjust_bridge(
                danish, basket.weights, margins.shares, context.setting(BRIDGE_K)
            )
        except InfeasibleMarginsError as error:
            raise InputError(
                table.files,
                f"no bridge fits both this table and the HICP weights. {error}",
                f"Correct them, {sources.LEAVE_OUT}",
                place=f"{country} {year}",
            ) from error
        partners, supplied = _partners(figaro.filter(country=country, year=year), table)
        shares = origin_shares(table.domestic, table.imported, supplied)
        # A service that a correction brought in has no recorded origin, and is taken as domestic.
        shares[np.isnan(shares[:, 0]) & (margins.shares > 0)] = np.eye(shares.shape[1])[0]
        origins = [country, *partners, OTHER_ORIGINS]
        raised = supplied.sum(axis=1) > table.imported
        solution.countries.append(
            Country(country, year, table, basket, margins, bridge, origins, shares, raised)
        )
    return solution


def _by_product(context: Context, table: str, key: list[str]) -> pl.DataFrame:
    """Each file's codes summed to products. A product with a missing part is missing."""
    rows = context.frame(
        f"""
        select source_file, {", ".join(key)},
            if(count(value) = count(*), fsum(value order by value), null) as value
        from {table}
        where not list_contains(?::text[], country)
        group by all
        """,
        [context.setting(LEAVE_OUT)],
    )
    return sources.pool_files(rows, key)


def _margins(table: UseTable, basket: Basket, danish: Array, *, stand_in: bool) -> Margins:
    # Another country's rent weight says nothing of this one's rents: without the correction the
    # programme would fill the difference with goods.
    rents = basket.weights[coicop_classes()["coicop_code"].to_list().index(RENTS)]
    rent_weight = rents if stand_in or not table.splits_rents else None
    household = table.domestic + table.imported
    return consumption_margins(household, table.total_use, basket.weights @ danish, rent_weight)


def _partners(figaro: pl.DataFrame, table: UseTable) -> tuple[list[str], Array]:
    """The EU partners, and households' imports from them, products by partners."""
    if table.unit != sources.EUROS and not figaro.is_empty():
        table.notes.append(f"FIGARO is not used, as this table is not in {sources.EUROS}.")
        figaro = figaro.clear()
    if (figaro["value"] < 0).any():
        table.notes.append("Negative FIGARO flows raised to zero.")
    partners = figaro["origin"].unique().sort().to_list()
    supplied = np.zeros((len(cpa.PRODUCTS), len(partners)))
    for origin, code, value in figaro.select("origin", "cpa_code", "value").iter_rows():
        if code != cpa.IMPUTED_RENTS:
            product = cpa.REAL_ESTATE if code == cpa.OTHER_REAL_ESTATE else code
            supplied[cpa.POSITION[product], partners.index(origin)] = max(value, 0)
    return partners, supplied
