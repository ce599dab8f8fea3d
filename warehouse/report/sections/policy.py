"""The tariffs in force: their effect by month, and their average rate beside other trackers'."""

from collections.abc import Sequence

from warehouse.layout import words
from warehouse.report.content import Band, Grid, Line, Lines, Section
from warehouse.report.marts import Marts, NoData, Row
from warehouse.report.outcome import stored
from warehouse.report.sections.prices import position
from warehouse.report.sections.tariffs import preset

POLICY = "us-tariffs"
_PUBLISHERS = "US Census Bureau, Bureau of Economic Analysis and The Budget Lab at Yale"
_YARDSTICK = "Yale, July 2026"


def by_month(marts: Marts, label: str) -> Section:
    outcome = (stored if marts.synthetic else preset)(marts, POLICY)  # the sample has its own
    low, high = (_months(marts, markup) for markup in ("constant_dollar", "constant_percent"))
    peak = max(high, key=lambda row: row["cumulative_pp"])
    chart = Lines(
        name="tariffs-by-month",
        units="Effect on consumer prices of tariffs added since January 2025, percentage points",
        ticks=_ticks(low),
        lines=[
            Line("Reached prices, constant-percent markups", _series(high, "cumulative_pp")),
            Line("Reached prices, constant-dollar markups", _series(low, "cumulative_pp")),
        ],
        band=Band(
            "Long-run effect of the rates then in force",
            _series(low, "long_run_pp"),
            _series(high, "long_run_pp"),
        ),
        note="Rates stay as they are after the date of the scenario. The timing rests on "
        "estimated lags of producers and assumed lags of shops.",
    )
    return Section(
        label,
        f"Tariff policy since January 2025 {words.effect(outcome.totals)} in the long run",
        f"The part that has reached prices is highest in {peak['month']:%B %Y}, at up to "
        f"{words.number(peak['cumulative_pp'])} points. While it falls, tariffs lower inflation.",
        outcome.cautions,
        [chart],
        sources=marts.credit(_PUBLISHERS),
    )


def beside_trackers(marts: Marts, label: str) -> Section:
    rows = marts.rows("marts.tariff_comparison", "order by date, tracker, authority")
    if not rows:
        raise NoData(f"the scenario {POLICY}")
    totals = [row for row in rows if row["authority"] == "all"]
    parts = [
        row for row in rows if row["authority"] != "all" and (row["our_rate"] or row["their_rate"])
    ]
    gap = max(abs(row["difference_pp"]) for row in totals if row["tracker"] == _YARDSTICK)
    lines = [
        Line(
            "Ours", {position(row["date"]): 100 * row["our_rate"] for row in totals}, is_actual=True
        )
    ]
    for tracker in sorted({row["tracker"] for row in totals}):
        theirs = (row for row in totals if row["tracker"] == tracker)
        lines.append(
            Line(tracker, {position(row["date"]): 100 * row["their_rate"] for row in theirs})
        )
    chart = Lines(
        name="tariffs-beside-trackers",
        units="Average tariff rate added since January 2025, on the imports of 2024, points",
        ticks=_ticks(
            [row for row in _months(marts, "constant_dollar") if row["month"] <= totals[-1]["date"]]
        ),
        lines=lines,
        note="The trackers are compared on seven days.",
    )
    grid = Grid(
        ["Day and authority", "Ours", "Yale, June 2026", "Difference"],
        [
            [
                f"{row['date']}, {row['authority']}",
                *(words.number(100 * row[name], 1) for name in ("our_rate", "their_rate")),
                words.number(row["difference_pp"], 1),
            ]
            for row in parts
        ],
        "By legal authority",
        is_folded=True,
    )
    return Section(
        label,
        f"Our average tariff rate is within {words.number(gap, 1)} points of Yale's",
        "The trackers differ in how they treat metal content, exemptions and backdated deals.",
        ["The policy here is made up, and the trackers' figures are real."] * marts.synthetic,
        [chart],
        [grid],
        sources=marts.credit(f"{_PUBLISHERS}; tradewartracker"),
    )


def _months(marts: Marts, markup: str) -> list[Row]:
    clauses = f"where scenario = '{POLICY}' and scope = 'headline' and markup = '{markup}'"
    if rows := marts.rows("marts.scenario_by_month", f"{clauses} order by month"):
        return rows
    raise NoData(f"dates in the scenario {POLICY}")


def _series(rows: Sequence[Row], column: str) -> dict[int, float]:
    return {position(row["month"]): row[column] for row in rows}


def _ticks(rows: Sequence[Row]) -> dict[int, str]:
    return {position(row["month"]): f"{row['month']:%b %Y}" for row in rows}
