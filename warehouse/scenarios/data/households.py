"""What groups of households spend in one year. Shapes: G groups, E categories."""

import numpy as np

from analytics.leontief import Array
from warehouse.scenarios.data.store import Store

TABLE = "core.household_share"
NATION = "all"
_FAR_ABOVE_INCOME = 1.5


class Households:
    """The groups of every grouping, in order; the first is the nation. Dollars are of `year`.

    Check first that `TABLE in store.tables`.
    """

    def __init__(self, store: Store, year: int) -> None:
        groups = store.arrays("household_groups.sql", year=year)
        self.groupings: list[str] = groups["grouping"].tolist()
        self.ranks: list[int] = groups["group_rank"].tolist()
        self.names: list[str] = groups["group_name"].tolist()
        self.counts: Array = groups["households"]
        self.income_usd: Array = groups["income_usd"]
        self.spending_usd: Array = np.vstack(groups["spending_usd"])  # per household, (G, E)
        self._year, self._groups = year, groups

    def notes(self, grouping: str) -> list[str]:
        """What a reader of one grouping's figures must know."""
        groups = self._groups
        own = np.flatnonzero(groups["grouping"] == grouping)
        first = own[groups["spending_to_income"][own].argmax()]
        is_scaled = groups["income_year"][first] != self._year
        notes = [
            f"Dollars are of {self._year}; households and pre-tax incomes are of "
            f"{groups['survey_year'][first]}{', with incomes scaled by PCE' * int(is_scaled)}."
        ]
        if (multiple := groups["spending_to_income"][first]) > _FAR_ABOVE_INCOME:
            notes.append(
                f"{self.names[first]}: reported spending is {multiple:.1f} times reported income, "
                "so the share of income overstates the burden."
            )
        return notes


def national_spending_usd(store: Store, year: int) -> float:
    """PCE per household: the sum of the first row of `Households.spending_usd`, and far sooner."""
    [(spending,)] = store.rows(
        """
        select 1e6 * sum(purchasers_musd) / any_value(households)
        from core.category_weight
        cross join core.household_group
        where year = {year} and scope = 'headline' and grouping = {nation}
        """,
        year=year,
        nation=NATION,
    )
    return float(spending)
