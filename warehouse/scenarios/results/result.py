"""The result of a scenario. docs/reference/scenarios.md lists its public attributes."""

from collections.abc import Iterable

from transforms.errors import PassthroughError, did_you_mean
from warehouse.scenarios.data import households
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.definition import Lookup
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.breakdowns import SPLITS, mart_rows, summary
from warehouse.scenarios.results.by_basket import by_aggregate, by_household
from warehouse.scenarios.results.by_month import by_month
from warehouse.scenarios.results.by_quarter import by_quarter
from warehouse.scenarios.results.by_use import by_use
from warehouse.scenarios.results.rows import Rows

_OTHER_BREAKDOWNS = {
    "quarter": by_quarter,
    "month": by_month,
    "aggregate": by_aggregate,
    "income": by_household,
    "use": by_use,
}
_BREAKDOWNS = (*SPLITS, *_OTHER_BREAKDOWNS)
_NEEDED_TABLES = {"aggregate": "core.category_aggregate", "income": households.TABLE}


class ScenarioResult:
    """`summary` and `by(...)` have the columns of the marts; `coverage` says what they cover.

    `cost_per_household_usd` gives each markup's cost a year, in dollars of `io_year`; it is None
    without the household survey. A breakdown is worked out when it is asked for, which may read
    the warehouse again.
    """

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self.name, self.description = evaluation.scenario.name, evaluation.scenario.description
        self.coverage = evaluation.coverage
        self.io_year, self.trade_year = self.coverage.io_year, self.coverage.trade_year
        self.is_partial = self.coverage.is_partial
        self.summary = mart_rows(evaluation, summary(evaluation).cases())
        self.cost_per_household_usd = self._cost_per_household()

    def __repr__(self) -> str:
        dollar, percent = (row["total_pp"] for row in self.summary if row["scope"] == "headline")
        flags = " (synthetic data)" * self.coverage.synthetic + " (partial trade)" * self.is_partial
        return f"<ScenarioResult {self.name!r}: {dollar:.3f} to {percent:.3f} pp{flags}>"

    @property
    def price_shock(self) -> dict[str, float]:
        """The change in each BEA commodity's import price, as a fraction. Zeros are left out."""
        return self._evaluation.price_shock

    def by(self, dimension: str, *, grouping: str | None = None) -> Rows:
        """By country, category, commodity, product, measure, quarter, month, aggregate, income
        or use.

        By income gives every grouping of households, or the nation and the one named.
        """
        evaluation = self._evaluation
        if dimension not in _BREAKDOWNS:
            raise PassthroughError(
                f"There is no breakdown by {dimension!r}.{did_you_mean(dimension, _BREAKDOWNS)} "
                f"Choose among {', '.join(_BREAKDOWNS)}."
            )
        if dimension in _NEEDED_TABLES:
            evaluation.store.require(_NEEDED_TABLES[dimension], f"The breakdown by {dimension}")
        if grouping is not None:
            if dimension != "income":
                raise PassthroughError("Only the breakdown by income takes a grouping.")
            return by_household(evaluation, grouping)
        if dimension in SPLITS:
            return mart_rows(evaluation, SPLITS[dimension](evaluation).cases())
        return _OTHER_BREAKDOWNS[dimension](evaluation)

    def _cost_per_household(self) -> dict[str, float] | None:
        if not can_give(self, "income"):
            return None
        spending = self._evaluation.store.once(households.national_spending_usd, self.io_year)
        headline = (row for row in self.summary if row["scope"] == "headline")
        return {row["markup"]: spending * row["total_pp"] / 100 for row in headline}


# The terminal and the brief use what follows. They are functions, so as not to become public.


def can_give(result: ScenarioResult, dimension: str) -> bool:
    """Whether the warehouse holds the further table that some breakdowns need."""
    table = _NEEDED_TABLES.get(dimension)
    return table is None or table in result._evaluation.store.tables


def authorities(result: ScenarioResult) -> dict[str, str]:
    """The law under which each measure was imposed, for those that name one."""
    measures = result._evaluation.scenario.measures
    return {each.label: each.authority for each in measures if each.authority}


def sources(result: ScenarioResult) -> list[str]:
    """A sentence on each measure that names its source or its assumptions."""
    return [
        f"{each.label}{', amended' * bool(each.amends)}: "
        + ". ".join(filter(None, [each.source, each.assumptions]))
        for each in result._evaluation.scenario.measures
        if each.source or each.assumptions
    ]


def own_readings(result: ScenarioResult) -> list[str]:
    """How the user's tables were read, without those of a reviewed policy that they build on."""
    scenario = result._evaluation.scenario
    measures = (*scenario.measures, *(scenario.baseline.measures if scenario.baseline else ()))
    lookups = [each for measure in measures if measure.is_reviewed for each in measure.lookups()]
    if scenario.reviewed is not None and isinstance(scenario.mfn, Lookup):
        lookups.append(scenario.mfn)
    reviewed = {each.table.reading for each in lookups}
    return [each for each in result.coverage.readings if each not in reviewed]


def descriptions(result: ScenarioResult, hts_codes: Iterable[str]) -> dict[str, str]:
    """What each code covers, or else the nearest code above it that has a description."""
    known = result._evaluation.store.once(_hts_descriptions)
    return {
        code: description
        for code in hts_codes
        for digits in (2, 4, 6, 8, 10)
        if (description := known.get(code[:digits]))
    }


def _hts_descriptions(store: Store) -> dict[str, str]:
    return dict(store.rows_if_built("core.hts_description", "hts_code, description"))
