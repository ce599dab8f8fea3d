"""A dated scenario, month by month: its rates, and the part of their effect that has arrived."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.lags.path import arrived_by_month
from analytics.leontief import Array, one_blas_thread, ratio
from transforms.columns import MARKUPS, SCOPES
from transforms.errors import PassthroughError
from warehouse.inputs.limits import past_limit
from warehouse.rate_tables.tables import ALWAYS, FOREVER
from warehouse.scenarios.data.effects import CASES
from warehouse.scenarios.data.timing import Timing
from warehouse.scenarios.definition import Scenario, as_date
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.engine.tariffs import Tariffs
from warehouse.scenarios.results.breakdowns import Columns, mart_rows
from warehouse.scenarios.results.rows import Rows

MAX_MEASURE_MONTHS = 100_000
_MONTHS_AFTER = 24


@dataclass(frozen=True)
class Calendar:
    """The D `days` on which rates change, and the T `months` from the first of them to the last."""

    days: list[int]
    months: NDArray[np.datetime64]

    @classmethod
    def of(cls, scenario: Scenario, *, first: int = ALWAYS, months_after: int = 0) -> "Calendar":
        """Changes after the scenario's own date do not count."""
        last = FOREVER if scenario.day is None else scenario.day
        first = max(first, ALWAYS if scenario.since is None else scenario.since)
        days = [day for day in scenario.changes() if first < day <= last]
        if not days:
            return cls([], np.array([], "datetime64[M]"))
        begin, end = (np.datetime64(as_date(day), "M") for day in (days[0], days[-1]))
        if (end - begin).astype(int) * len(
            scenario.measures + scenario.shocks
        ) > MAX_MEASURE_MONTHS:
            raise past_limit(scenario.name, MAX_MEASURE_MONTHS, "months times measures")
        return cls(days, np.arange(begin, end + 1 + months_after))

    def without_first(self, n_days: int) -> "Calendar":
        begin = np.datetime64(as_date(self.days[n_days]), "M")
        return Calendar(self.days[n_days:], self.months[self.months >= begin])

    @property
    def edges(self) -> NDArray[np.int64]:
        """The first day of each month, and of the one after the last. (T + 1,)"""
        return np.append(self.months, self.months[-1] + 1).astype("datetime64[D]").astype(np.int64)

    @property
    def at_month_end(self) -> NDArray[np.intp]:
        """The position in `days` of the change whose rates hold on each month's last day. (T,)"""
        return np.searchsorted(self.days, self.edges[1:]) - 1

    @property
    def parts_of_months(self) -> Array:
        """The part of each month for which each change's rates hold. (T, D)"""
        days_passed = np.clip([*self.days, FOREVER], self.edges[:-1, None], self.edges[1:, None])
        return np.diff(days_passed, axis=1) / np.diff(self.edges)[:, None]


def by_month(evaluation: Evaluation) -> Rows:
    scenario = evaluation.scenario
    if not (calendar := _calendar_of_path(scenario)).days:
        raise PassthroughError(
            f"{scenario.name} has no change with a date, so it has no months. "
            "Give its measures a start, or use --by quarter."
        )
    notes = [
        "Rates and their long-run effect are those of each month's last day.",
        evaluation.store.once(Timing).note,
    ]
    if scenario.day is not None and scenario.changes()[-1] > scenario.day:
        notes.append(
            f"Rates stay as on {as_date(scenario.day)}; a later date takes in later changes."
        )
    undated = [each.name for each in (*scenario.measures, *scenario.shocks) if each.start == ALWAYS]
    if undated and not scenario.is_own_baseline:
        notes.append(
            f"Without a start, these count from {as_date(calendar.days[0])}: {', '.join(undated)}."
        )
    with one_blas_thread():
        return mart_rows(evaluation, months(evaluation), notes)


def months(evaluation: Evaluation) -> Iterator[tuple[str, str, Columns]]:
    """The rows of `marts.scenario_by_month`. A rate that held for a week counts for that week."""
    if not (calendar := _calendar_of_path(evaluation.scenario)).days:
        return
    shocks, rates = (
        np.zeros((len(calendar.days), len(evaluation.shock))),
        np.zeros(len(calendar.days)),
    )
    for position, (day, found) in enumerate(_tariffs_on(evaluation, calendar.days)):
        shocks[position] = evaluation.total_shock(found, day)
        if found:
            rates[position] = found.rates @ evaluation.trade.value / evaluation.trade.total_usd
    # An included baseline cancels in full until the first change that is the scenario's own.
    if idle := int(shocks.any(axis=1).argmax()):
        calendar, shocks, rates = calendar.without_first(idle), shocks[idle:], rates[idle:]
    effects, lags = evaluation.effects, evaluation.store.once(Timing).lags
    long_run = effects.of_commodities.sum(axis=0) @ shocks[calendar.at_month_end].T
    for markup in MARKUPS:
        arrived = arrived_by_month(effects.system(markup), lags, calendar.parts_of_months @ shocks)
        for scope, cumulative in zip(SCOPES, 100 * effects.weights @ arrived.T, strict=True):
            columns = {
                "month": calendar.months.astype("datetime64[D]"),
                "average_rate": rates[calendar.at_month_end],
                "long_run_pp": long_run[CASES.index((markup, scope))],
                "cumulative_pp": cumulative,
                "inflation_12m_pp": cumulative - np.pad(cumulative, (12, 0))[:-12],
            }
            yield markup, scope, columns


def monthly_shocks(evaluation: Evaluation) -> Iterator[tuple[str, Columns]]:
    """For each markup and month, each measure's change in each summary category's price."""
    if not (calendar := Calendar.of(evaluation.scenario)).days:
        return
    effects = evaluation.effects
    lines, firsts = np.unique(effects.categories["summary_line"], return_index=True)
    spending = (effects.categories["summary_line"][:, None] == lines) * effects.weights[0][:, None]
    sensitivity = 100 * effects.of_categories @ ratio(spending, spending.sum(axis=0))
    last_days = np.array(calendar.days)[calendar.at_month_end]
    shocks: dict[str, Array] = {}
    for day, found in _tariffs_on(evaluation, np.unique(last_days).tolist()):
        lapsed = {measure: np.zeros_like(shock) for measure, shock in shocks.items()}
        if not (shocks := lapsed | evaluation.shocks_by_measure(found, day)):
            continue
        labels = {
            "measure": np.repeat(np.array(list(shocks), object), len(lines)),
            "summary_line": np.tile(lines, len(shocks)),
            "summary_name": np.tile(effects.categories["summary_name"][firsts], len(shocks)),
        }
        changes = np.array(list(shocks.values())) @ sensitivity
        for month in calendar.months[last_days == day]:
            for markup, direct, indirect in zip(MARKUPS, *changes, strict=True):
                columns = {
                    "month": np.full(direct.size, month, "datetime64[D]"),
                    "direct_pct": direct.ravel(),
                    "indirect_pct": indirect.ravel(),
                    "total_pct": (direct + indirect).ravel(),
                }
                yield markup, labels | columns


def _calendar_of_path(scenario: Scenario) -> Calendar:
    """A path that is measured from an earlier date of the same scenario begins after that date."""
    first = scenario.baseline_day(None) if scenario.is_own_baseline else None
    return Calendar.of(
        scenario, first=ALWAYS if first is None else first, months_after=_MONTHS_AFTER
    )


def _tariffs_on(evaluation: Evaluation, days: list[int]) -> Iterator[tuple[int, Tariffs | None]]:
    schedule = evaluation.schedule()
    return ((day, schedule.on(day) if schedule else None) for day in days)
