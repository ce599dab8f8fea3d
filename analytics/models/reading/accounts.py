"""Pulls a year's matrices out of the `core` tables. Rows and columns are matched by code."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from analytics.leontief import Array
from analytics.sensitivity import Economy

CODE_LISTS = ("core.commodity", "core.industry", "core.category", "core.io_make")
INPUTS = (
    *CODE_LISTS,
    "core.io_use",
    "core.value_added",
    "core.pce_bridge",
    "core.consumption_import_share",
)
_MARGINS = ("transport", "wholesale", "retail")


@dataclass(frozen=True)
class Accounts:
    """The code lists, whose order is that of every array, and the way to each year's `Economy`."""

    query: Callable[[str], pl.DataFrame]
    commodities: pl.DataFrame
    industries: pl.DataFrame
    categories: pl.DataFrame
    years: list[int]

    @classmethod
    def read(cls, query: Callable[[str], pl.DataFrame]) -> Accounts:
        """`query` runs SQL on the warehouse: a model's `context.frame`, for one."""
        return cls(
            query,
            query("select * from core.commodity order by commodity_code"),
            query("select * from core.industry order by industry_code"),
            query("select * from core.category order by category_line"),
            query("select distinct year from core.io_make order by year")["year"].to_list(),
        )

    def economy(self, year: int) -> Economy:
        tables = ("io_use", "io_make", "value_added", "pce_bridge", "consumption_import_share")
        use, make, added, bridge, shares = (
            self.query(f"select * from core.{table} where year = {year:d}") for table in tables
        )
        import_share = self.array(shares, "share", "commodity_code")
        return self.economy_of(use, make, added, bridge, import_share)

    def economy_of(
        self,
        use: pl.DataFrame,
        make: pl.DataFrame,
        added: pl.DataFrame,
        bridge: pl.DataFrame,
        import_share: Array,
    ) -> Economy:
        """From one year's rows, with the columns of the `core` tables."""
        earners = self.industries["margin"].fill_null("")
        return Economy(
            use=self.array(use, "total_musd", "commodity_code", "industry_code"),
            imported_use=self.array(use, "imported_musd", "commodity_code", "industry_code"),
            make=self.array(make, "value_musd", "industry_code", "commodity_code"),
            wages=self.array(
                added.filter(value_added_code="V00100"), "value_musd", "industry_code"
            ),
            value_added=self.array(added, "value_musd", "industry_code"),
            import_share=import_share,
            bridge=self.array(bridge, "producers_musd", "commodity_code", "category_line"),
            margins=np.array(
                [self.array(bridge, f"{kind}_musd", "category_line") for kind in _MARGINS]
            ),
            earns_margin=np.array([(earners == kind).to_numpy() for kind in _MARGINS], dtype=float),
        )

    def array(self, rows: pl.DataFrame, value: str, *keys: str) -> Array:
        """Sum a column into an array with one axis for each key, in the order of the code lists."""
        axes = [self._axes[key] for key in keys]
        shape = tuple(len(axis.categories) for axis in axes)
        positions = [
            rows[key].cast(pl.String).cast(axis).to_physical().to_numpy()
            for key, axis in zip(keys, axes, strict=True)
        ]
        flat = np.ravel_multi_index(positions, shape)
        sums = np.bincount(flat, rows[value].to_numpy(), minlength=int(np.prod(shape)))
        return sums.astype(np.float64).reshape(shape)

    @cached_property
    def _axes(self) -> dict[str, pl.Enum]:
        codes = [
            self.commodities["commodity_code"],
            self.industries["industry_code"],
            self.categories["category_line"],
        ]
        return {each.name: pl.Enum(each.cast(pl.String)) for each in codes}
