"""The result of a scenario. docs/reference/scenarios.md lists its public attributes."""

from itertools import repeat

from transforms.errors import PassthroughError, did_you_mean
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results.breakdowns import SPLITS, Split, summary
from warehouse.scenarios.results.rows import Rows

_BREAKDOWNS = (*SPLITS, "quarter")


class ScenarioResult:
    """`summary` and `by(...)` have the columns of the marts; `coverage` says what they cover.

    A breakdown is worked out when it is asked for, which may read the warehouse again.
    """

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self.name, self.description = evaluation.scenario.name, evaluation.scenario.description
        self.coverage = evaluation.coverage
        self.io_year, self.trade_year = self.coverage.io_year, self.coverage.trade_year
        self.is_partial = self.coverage.is_partial
        self.summary = self._rows(summary(evaluation))

    def __repr__(self) -> str:
        dollar, percent = (row["total_pp"] for row in self.summary if row["scope"] == "headline")
        flags = " (synthetic data)" * self.coverage.synthetic + " (partial trade)" * self.is_partial
        return f"<ScenarioResult {self.name!r}: {dollar:.3f} to {percent:.3f} pp{flags}>"

    @property
    def price_shock(self) -> dict[str, float]:
        """The change in each BEA commodity's import price, as a fraction. Zeros are left out."""
        return self._evaluation.price_shock

    def by(self, dimension: str) -> Rows:
        """By country, category, commodity, product, measure or quarter."""
        if dimension not in _BREAKDOWNS:
            raise PassthroughError(
                f"There is no breakdown by {dimension!r}.{did_you_mean(dimension, _BREAKDOWNS)} "
                f"Choose among {', '.join(_BREAKDOWNS)}."
            )
        if dimension != "quarter":
            return self._rows(SPLITS[dimension](self._evaluation))
        from warehouse.scenarios.results.by_quarter import by_quarter  # loads Polars

        return by_quarter(self._evaluation)

    def _rows(self, split: Split) -> Rows:
        rows: list[tuple[object, ...]] = []
        for markup, scope, columns in split.cases():
            leading = (self.name, markup, scope, self.io_year, self.trade_year)
            values = (each.tolist() for each in columns.values())
            rows += zip(*map(repeat, leading), *values, repeat(self.is_partial))
        return Rows(
            ("scenario", "markup", "scope", "io_year", "trade_year", *columns, "is_partial"), rows
        )
