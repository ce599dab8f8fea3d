"""The sensitivities of one year, as arrays. Shapes: C cases, N commodities, E categories."""

from functools import cached_property

import numpy as np

from analytics.leontief import Array
from transforms.columns import MARKUPS, SCOPES
from warehouse.scenarios.data.store import Store

CASES = [(markup, scope) for markup in MARKUPS for scope in SCOPES]


class Commodities:
    """In the order of their codes, which is that of every array."""

    def __init__(self, store: Store) -> None:
        columns = "commodity_code, commodity_name, summary_code, is_goods"
        self._rows = store.rows(f"select {columns} from core.commodity order by commodity_code")
        self.codes, self.names, _, self.is_goods = map(list, zip(*self._rows, strict=True))
        self.position = {code: position for position, code in enumerate(self.codes)}

    def find(self, text: str) -> list[str]:
        """The codes meant by a detail code, a name, a summary code, all, goods or services."""
        wanted = text.casefold()
        return [
            code for code, name, *_ in self._rows if wanted in (code.casefold(), name.casefold())
        ] or [
            code
            for code, _, summary, is_goods in self._rows
            if wanted in (summary.casefold(), "all", "goods" if is_goods else "services")
        ]


class Effects:
    """`markup_elasticity` is that of pricing to market. At 0 the stored sensitivities serve."""

    def __init__(self, store: Store, year: int, markup_elasticity: float) -> None:
        self._store, self._year, self._elasticity = store, year, markup_elasticity
        self._n_commodities = len(store.once(Commodities).codes)

    @cached_property
    def of_commodities(self) -> Array:
        """Points of consumer prices per unit of each import price: (direct or indirect, C, N)."""
        if self._elasticity:
            weighted = np.einsum("kmne,se->kmsn", self.of_categories, self.weights)
            return 100 * weighted.reshape(2, len(CASES), -1)
        found = self._store.arrays("commodity_sensitivity.sql", year=self._year)
        effects = np.zeros((2, len(CASES), self._n_commodities))
        case = found["markup"] * len(SCOPES) + found["scope"]
        effects[:, case, found["commodity"]] = 100 * np.array([found["direct"], found["indirect"]])
        return effects

    @cached_property
    def of_categories(self) -> Array:
        """Equations 10 and 11: (direct or indirect, markup, N, E)."""
        if self._elasticity:
            return self._with_pricing_to_market()
        found = self._store.arrays("category_sensitivity.sql", year=self._year)
        effects = np.zeros((2, len(MARKUPS), self._n_commodities, self.weights.shape[1]))
        effects[:, found["markup"], found["commodity"], found["category"]] = (
            found["direct"],
            found["indirect"],
        )
        return effects

    @cached_property
    def categories(self) -> dict[str, np.ndarray]:
        """Lines, names and shares of spending, each (E,)."""
        return self._store.arrays("categories.sql", year=self._year)

    @cached_property
    def weights(self) -> Array:
        """w^p, (scope, E)."""
        return np.array([self.categories[scope] for scope in SCOPES])

    def _with_pricing_to_market(self) -> Array:
        from analytics.models.reading.accounts import Accounts
        from analytics.pricing_to_market import with_pricing_to_market
        from analytics.sensitivity import price_system, sensitivity

        with self._store.connection() as connection:
            economy = Accounts.read(lambda query: connection.execute(query).pl()).economy(
                self._year
            )
        is_goods = np.array(self._store.once(Commodities).is_goods)
        systems = [price_system(economy, markup, self._store.retail_cost) for markup in MARKUPS]
        solved = [
            sensitivity(with_pricing_to_market(each, economy, is_goods, self._elasticity))
            for each in systems
        ]
        return np.array([[each.direct for each in solved], [each.indirect for each in solved]])
