"""What groups of households spend in one year. Shapes: G groups, E categories."""

import numpy as np

from analytics.leontief import Array
from warehouse.scenarios.data.store import Store

TABLE = "core.household_share"
NATION = "all"


class Households:
    """The groups of every grouping, in order; the first is the nation. Dollars are of `year`.

    Check first that `TABLE in store.tables`.
    """

    def __init__(self, store: Store, year: int) -> None:
        groups = store.arrays("household_groups.sql", year=year)
        self.groupings: list[str] = groups["grouping"].tolist()
        self.ranks: list[int] = groups["group_rank"].tolist()
        self.names: list[str] = groups["group_name"].tolist()
        self.survey_years: list[int] = groups["survey_year"].tolist()
        self.income_years: list[int] = groups["income_year"].tolist()
        self.counts: Array = groups["households"]
        self.income_usd: Array = groups["income_usd"]
        self.reported_spending_to_income: Array = groups["reported_spending_to_income"]
        self.spending_usd: Array = np.vstack(groups["spending_usd"])  # per household, (G, E)
