"""Each breakdown of a scenario as one table, with the two markups side by side."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count
from math import isclose
from typing import Any

from transforms.columns import MARKUPS
from warehouse.cli.output import terminal_width
from warehouse.layout import words
from warehouse.scenarios.data.households import NATION
from warehouse.scenarios.results.result import (
    ScenarioResult,
    authorities,
    descriptions,
)
from warehouse.scenarios.results.rows import Rows

Row = dict[str, Any]
_GAP = "  "
_NARROWEST_LABEL = 20
_KEYS = {"measure": "measure", "product": "hts_code"}
_MONTH_STEPS = (1, 2, 3, 4, 6)


@dataclass(frozen=True)
class Figure:
    """A column of the rows, with its heading and the way to write it."""

    column: str
    heading: str
    write: Callable[[float], str]

    def cell(self, row: Row) -> str:
        value = row.get(self.column)
        return "" if value is None else self.write(value).replace("\N{MINUS SIGN}", "-")


@dataclass(frozen=True)
class Line:
    label: str
    by_markup: Sequence[Row]


@dataclass(frozen=True)
class Table:
    """`figures` stand under each markup, and `shared` once, since no markup changes them."""

    units: str
    heading: str
    figures: Sequence[Figure]
    body: Sequence[Line]
    shared: Sequence[Figure] = ()
    shared_title: str = ""

    def lines(self) -> list[str]:
        blocks = [self._block(self.shared_title, self.shared, 0)] if self.shared else []
        for position, markup in enumerate(MARKUPS):
            title = markup.replace("_", "-").capitalize()
            if len(self.figures) > 1:
                title += " markups"
            blocks.append(self._block(title, self.figures, position))
        numbers = [
            (_GAP + " " * (len(self.figures) > 1)).join(each) for each in zip(*blocks, strict=True)
        ]
        labels = [self.units, self.heading, *(line.label for line in self.body)]
        room = max(terminal_width() - len(numbers[0]) - len(_GAP), _NARROWEST_LABEL)
        width = min(max(map(len, labels)), room)
        lines = [
            f"{_clipped(label, width):<{width}}{_GAP}{cells}".rstrip()
            for label, cells in zip(labels, numbers, strict=True)
        ]
        return [*lines[:2], "-" * len(lines[1]), *lines[2:]]

    def _block(self, title: str, figures: Sequence[Figure], markup: int) -> list[str]:
        """The lines of some columns under one title, all of one width."""
        columns = []
        for figure in figures:
            cells = [figure.heading, *(figure.cell(line.by_markup[markup]) for line in self.body)]
            columns.append([cell.rjust(max(map(len, cells))) for cell in cells])
        lines = [title, *map(_GAP.join, zip(*columns, strict=True))]
        width = max(map(len, lines))
        return [line.rjust(width) for line in lines]


def table_of(
    result: ScenarioResult, rows: Rows, by: str | None, scope: str | None, top: int | None
) -> Table:
    """At most `top` parts of a long breakdown. Without it, measures go under their authorities."""
    if by is None:
        return _summary(rows)
    scope = scope or "headline"
    chosen = [row for row in rows if row.get("scope", scope) == scope]
    if by in _SHORT:
        return _SHORT[by](chosen)
    if by in _OVER_TIME:
        return _OVER_TIME[by](chosen, scope, top)
    heading, key = by.capitalize(), _KEYS.get(by, f"{by}_name")
    lines = _largest_first(_paired(chosen, lambda row: row[key]))
    total = _summed("Total", lines)
    if by == "measure":
        lines = (_with_authority if top else _under_authority)(lines, authorities(result))
    if top and len(lines) > top + 1:
        lines[top:] = [_summed(f"{len(lines) - top:,} more", lines[top:])]
    if by == "product":
        lines = _described(result, lines)
    body = [*lines, total]
    table = Table(
        f"Points of {scope} prices", heading, [_points("total_pp", "markups", body)], body
    )
    if "imports_usd" not in rows.columns:
        return table
    before, after = (
        Figure("imports_usd", "Before", _billions),
        Figure("imports_after_usd", "After", _billions),
    )
    return replace(table, shared=[before, after], shared_title="Imports, $bn")


def _largest_first(lines: list[Line]) -> list[Line]:
    """By effect, and then by the change in imports, which partners without a tariff have too."""

    def size(line: Line) -> tuple[float, float]:
        row = _sum(line.by_markup[:1])
        return abs(row["total_pp"]), abs(row["imports_after_usd"] - row["imports_usd"])

    return sorted(lines, key=size, reverse=True)


def _with_authority(lines: list[Line], authorities: dict[str, str]) -> list[Line]:
    return [
        replace(line, label=f"{line.label} ({authorities[line.label]})")
        if authorities.get(line.label, line.label) != line.label
        else line
        for line in lines
    ]


def _under_authority(lines: list[Line], authorities: dict[str, str]) -> list[Line]:
    members = defaultdict(list)
    for line in lines:
        members[authorities.get(line.label, line.label)].append(line)
    body = []
    for subtotal in _largest_first([_summed(name, own) for name, own in members.items()]):
        body.append(subtotal)
        if [each.label for each in members[subtotal.label]] != [subtotal.label]:
            body += [replace(each, label=f"  {each.label}") for each in members[subtotal.label]]
    return body


def _summary(rows: Rows) -> Table:
    parts = {
        "total_pp": "{} prices",
        "direct_pp": "  through imports that households buy",
        "indirect_pp": "  through imported inputs",
    }
    body = [
        Line(label.format(line.label), [{"points": row[column]} for row in line.by_markup])
        for line in _paired(rows, lambda row: row["scope"].capitalize())
        for column, label in parts.items()
    ]
    return Table("", "Percentage points", [_points("points", "markups", body)], body)


def _aggregates(rows: list[Row]) -> Table:
    body = _paired(rows, lambda row: words.part(row["aggregate"]))
    return Table("", "Change in prices", [_percent("price_pct", "markups", body)], body)


def _households(rows: list[Row]) -> Table:
    shown = next((row["grouping"] for row in rows if row["grouping"] != NATION), None)
    body = [
        line
        for grouping in (shown, NATION)
        for line in _paired(
            [row for row in rows if row["grouping"] == grouping], lambda row: row["group_name"]
        )
    ]
    figures = [
        _percent("price_pct", "Prices", body),
        Figure("cost_usd", "A year", words.usd),
        _percent("income_pct", "Of income", body),
    ]
    return Table("", "Households", figures, body)


def _uses(rows: list[Row]) -> Table:
    body = _paired(rows, lambda row: words.part(row["final_use"]))
    body.append(_summed("Total", body))
    decimals = words.decimals_for([row["cost_usd"] / 1e9 for row in rows], 200, fewest=1)
    cost = Figure("cost_usd", "$bn a year", lambda value: words.number(value / 1e9, decimals))
    return Table("", "Who pays", [cost, _percent("price_pct", "Prices", body)], body)


def _quarters(rows: list[Row], scope: str, top: int | None) -> Table:
    lines = _paired(rows, lambda row: str(row["quarter"]))
    long_run = [{"cumulative_pp": row["long_run_pp"]} for row in lines[0].by_markup]
    body = [*lines[:top], Line("Long run", long_run)]
    figures = [_points("total_pp", "That quarter", body), _points("cumulative_pp", "So far", body)]
    return Table(f"Points of {scope} prices", "Quarter", figures, body)


def _months(rows: list[Row], scope: str, top: int | None) -> Table:
    body = _paired(rows, lambda row: f"{row['month']:%Y-%m}")
    if top and len(body) > top:
        body = _some_months(body, top)
    so_far = _points("cumulative_pp", "So far", body)
    figures = [
        so_far,
        Figure("long_run_pp", "Long run", so_far.write),
        Figure("inflation_12m_pp", "Inflation", so_far.write),
    ]
    rate = Figure("average_rate", "Tariff", lambda value: f"{words.number(100 * value, 1)}%")
    return Table(scope.capitalize(), "points", figures, body, [rate])


_SHORT = {"aggregate": _aggregates, "income": _households, "use": _uses}
_OVER_TIME = {"quarter": _quarters, "month": _months}


def _some_months(lines: list[Line], top: int) -> list[Line]:
    """The peak, and even steps while rates change. One more year has steps twice as long."""
    rows = [line.by_markup[0] for line in lines]
    final = rows[-1]["long_run_pp"]
    changing = [n for n, row in enumerate(rows) if not isclose(row["long_run_pp"], final)]
    settled = max(changing, default=-1) + 1
    peak = max(range(len(rows)), key=lambda n: abs(rows[n]["long_run_pp"]))
    first = 12 * rows[0]["month"].year + rows[0]["month"].month
    choices = (
        [
            line
            for n, line in enumerate(lines[: settled + 14])
            if n == peak or (first + n) % (step if n <= settled else 2 * step) == 0
        ]
        for step in chain(_MONTH_STEPS, count(12, 12))
    )
    return next(each for each in choices if len(each) <= top) or lines[-1:]


def _paired(rows: Iterable[Row], label: Callable[[Row], str]) -> list[Line]:
    """A line for each label. Rows of one label and markup are summed."""
    found: dict[str, list[list[Row]]] = defaultdict(lambda: [[] for _ in MARKUPS])
    for row in rows:
        found[label(row)][MARKUPS.index(row["markup"])].append(row)
    return [
        Line(name, [each[0] if len(each) == 1 else _sum(each) for each in by_markup])
        for name, by_markup in found.items()
    ]


def _summed(label: str, lines: Sequence[Line]) -> Line:
    positions = range(len(MARKUPS))
    return Line(label, [_sum([line.by_markup[each] for line in lines]) for each in positions])


def _sum(rows: Sequence[Row]) -> Row:
    additive = ("total_pp", "cost_usd", "imports_usd", "imports_after_usd")
    return {name: sum(row.get(name, 0) for row in rows) for name in additive}


def _described(result: ScenarioResult, lines: list[Line]) -> list[Line]:
    described = descriptions(result, (line.by_markup[0].get("hts_code", "") for line in lines))
    named = []
    for line in lines:
        text = described.get(line.label) or line.by_markup[0].get("commodity_name", "")
        label = f"{line.label} {words.product(text)}".removeprefix("none ")  # a shock has no code
        named.append(Line(label, line.by_markup))
    return named


def _points(column: str, heading: str, body: Sequence[Line]) -> Figure:
    decimals = words.decimals_for(_values(column, body), least_units=200)
    return Figure(column, heading, lambda value: words.number(value, decimals))


def _percent(column: str, heading: str, body: Sequence[Line]) -> Figure:
    decimals = words.decimals_for(_values(column, body))
    return Figure(column, heading, lambda value: f"{words.number(value, decimals)}%")


def _billions(value: float) -> str:
    return words.number(value / 1e9, 1)


def _values(column: str, body: Sequence[Line]) -> list[float]:
    return [row[column] for line in body for row in line.by_markup if row.get(column)]


def _clipped(label: str, width: int) -> str:
    indent = len(label) - len(label.lstrip(" "))
    return " " * indent + words.clipped(label, width - indent, "...")
