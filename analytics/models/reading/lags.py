"""Scenarios' paths by quarter, from the warehouse's tables: for the mart and for the command."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import polars as pl

from analytics.lags.path import consumer_changes, producer_path
from analytics.leontief import Array
from analytics.models.reading.accounts import INPUTS as ACCOUNTS
from analytics.models.reading.accounts import Accounts
from analytics.pricing_to_market import with_pricing_to_market
from analytics.sensitivity import PriceSystem, price_system
from transforms.columns import MARKUPS, SCOPES

INPUTS = (*ACCOUNTS, "core.category_weight", "core.lag_weight")


@dataclass(frozen=True)
class Shock:
    """A scenario's change in each commodity's import price, as a fraction."""

    scenario: str
    io_year: int
    trade_year: int | None
    is_partial: bool
    markup_elasticity: float
    price_changes: Mapping[str, float]


@dataclass(frozen=True)
class _Lags:
    producer: Array  # (N, K)
    retail: Array  # (N, K)
    basis: str


def scenario_quarters(
    query: Callable[[str], pl.DataFrame], shocks: Sequence[Shock], retail_cost: str
) -> Iterator[pl.DataFrame]:
    """The rows of `marts.scenario_by_quarter`, one frame for each scenario, markup and scope."""
    accounts = Accounts.read(query)
    lags = _read_lags(accounts)
    is_goods = accounts.commodities["is_goods"].to_numpy()
    for (year, elasticity), group in groupby(sorted(shocks, key=_system_key), _system_key):
        tables, alike = accounts.economy(year), list(group)
        weights = query(f"select * from core.category_weight where year = {year:d}")
        baskets = {
            scope: accounts.array(weights.filter(scope=scope), "weight", "category_line")
            for scope in SCOPES
        }
        for markup in MARKUPS:
            system = price_system(tables, markup, retail_cost)
            if elasticity:
                system = with_pricing_to_market(system, tables, is_goods, elasticity)
            for rows in _paths(accounts, system, lags, baskets, alike):
                yield rows.with_columns(markup=pl.lit(markup))


def _system_key(shock: Shock) -> tuple[int, float]:
    return shock.io_year, shock.markup_elasticity


def _read_lags(accounts: Accounts) -> _Lags:
    rows = accounts.query("select * from core.lag_weight")
    producer, retail = (
        np.column_stack(
            [
                accounts.array(rows.filter(stage=stage, lag=lag), "weight", "commodity_code")
                for lag in range(max(rows.filter(stage=stage)["lag"]) + 1)
            ]
        )
        for stage in ("producer", "retail")
    )
    return _Lags(producer, retail, "mostly assumed" if "estimated" in rows["basis"] else "assumed")


def _paths(
    accounts: Accounts,
    system: PriceSystem,
    lags: _Lags,
    baskets: Mapping[str, Array],
    shocks: Sequence[Shock],
) -> Iterator[pl.DataFrame]:
    codes = accounts.commodities["commodity_code"].to_list()
    border = np.array([[each.price_changes.get(code, 0.0) for each in shocks] for code in codes])
    producers = producer_path(system, lags.producer, border)
    for scope, categories in baskets.items():
        imported = system.import_share * (system.retail @ categories)
        at_home = system.retail @ categories - imported
        direct = 100 * consumer_changes(border[None], imported, lags.retail)
        indirect = 100 * consumer_changes(producers.changes, at_home, lags.retail)
        direct = np.pad(direct, [(0, len(indirect) - len(direct)), (0, 0)])
        long_run = 100 * (imported @ border + at_home @ producers.limit)
        for position, shock in enumerate(shocks):
            n_quarters = producers.n_quarters[position] + lags.retail.shape[1] - 1
            total = (direct + indirect)[:n_quarters, position]
            yield pl.DataFrame(
                {
                    "scenario": shock.scenario,
                    "scope": scope,
                    "quarter": np.arange(1, n_quarters + 1),
                    "direct_pp": direct[:n_quarters, position],
                    "indirect_pp": indirect[:n_quarters, position],
                    "total_pp": total,
                    "cumulative_pp": total.cumsum(),
                    "long_run_pp": long_run[position],
                    "lag_basis": lags.basis,
                    "io_year": shock.io_year,
                    "is_partial": shock.is_partial,
                }
            ).with_columns(trade_year=pl.lit(shock.trade_year, pl.Int32))
