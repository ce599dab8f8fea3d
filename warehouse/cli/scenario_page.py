"""A scenario's result as a page for people: the answer, a table, and what to keep in mind."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby
from typing import Any

from warehouse.cli.output import as_table, wrap
from warehouse.cli.scenario_tables import table_of
from warehouse.layout import remarks, words
from warehouse.scenarios.engine.coverage import dollars
from warehouse.scenarios.results.breakdowns import SPLITS
from warehouse.scenarios.results.result import (
    ScenarioResult,
    descriptions,
    own_readings,
    sources,
)
from warehouse.scenarios.results.rows import Rows

_MOST_LINES = 25
_USUAL_ROWS, _FEWEST_ROWS = 10, 6
_MOST_READINGS = 3
# The answer and the notes say these once, which leaves the rest room in 80 columns.
_SAID_ELSEWHERE = (
    "scenario",
    "io_year",
    "trade_year",
    "is_partial",
    "summary_line",
    "summary_name",
    "group_rank",
    "lag_basis",
    "sums_to_duty",
)
_ADDITIVE = ("direct_pp", "indirect_pp", "total_pp", "imports_usd", "imports_after_usd")


@dataclass(frozen=True)
class View:
    """What the command's flags ask to see. Without `top`, the page chooses how many rows fit."""

    by: str | None = None
    scope: str | None = None
    grouping: str | None = None
    top: int | None = None
    wide: bool = False


def short_page(result: ScenarioResult, rows: Rows, view: View) -> str:
    """Rows and lesser notes give way to keep within 25 lines. Warnings never do."""
    n_tables = len(own_readings(result))
    lines = _fitted(result, rows, view, with_readings=n_tables <= _MOST_READINGS)
    if n_tables > 1 and view.top is None and len(lines) + result.coverage.synthetic > _MOST_LINES:
        lines = _fitted(result, rows, view, with_readings=False)
    return "\n".join(lines)


def wide_page(result: ScenarioResult, rows: Rows, view: View) -> str:
    """A table for each markup and scope, with the marts' columns, and every note."""
    columns = [name for name in rows.columns if name not in _SAID_ELSEWHERE]
    if view.by in (None, "unmatched"):
        blocks = [as_table(columns, [[row[name] for name in columns] for row in rows])]
    else:
        columns = [name for name in columns if name not in ("markup", "scope")]
        blocks = [
            ", ".join(filter(None, [f"{markup} markups", scope]))
            + f"\n{_block(result, columns, list(part), view)}"
            for (markup, scope), part in groupby(
                rows, lambda row: (row["markup"], row.get("scope"))
            )
        ]
    title = _lines(filter(None, [_answer(result), result.description]))
    cited = sources(result) if view.by == "measure" else []
    notes = [wrap(note, hanging="  ") for note in (*result.coverage.notes, *rows.notes, *cited)]
    return "\n\n".join(["\n".join(title), *(blocks or ["No effect."]), "\n".join(notes)])


def _fitted(result: ScenarioResult, rows: Rows, view: View, *, with_readings: bool) -> list[str]:
    answer, notes = _lines([_answer(result)]), _lines(_needed_notes(result, rows, with_readings))
    lesser = [_lines(_duty(result)), _lines([_more(view)])]
    table = partial(table_of, result, rows, view.by, view.scope)
    if view.top is not None:
        body = table(view.top or None).lines()
        return [*answer, "", *body, "", *notes, *chain(*lesser)]
    room = _MOST_LINES - result.coverage.synthetic - len(answer) - len(notes)
    reserved = 0 if view.by == "month" else sum(map(len, lesser))
    for top in range(_USUAL_ROWS, _FEWEST_ROWS - 1, -1):
        body = ["", *table(top).lines(), ""]
        if len(body) + reserved <= room:
            break
    if len(body) > room:
        body = [line for line in body if line.strip("-")]
    for each in lesser:
        if len(body) + len(each) <= room:
            notes, room = notes + each, room - len(each)
    return [*answer, *body, *notes]


def _answer(result: ScenarioResult) -> str:
    headline, core = (
        [row["total_pp"] for row in result.summary if row["scope"] == scope]
        for scope in ("headline", "core")
    )
    when = words.period(result.coverage.date, result.coverage.since)
    sentence = f"{result.name}{when} {words.effect(headline)}"
    if any(headline):
        sentence += f" and {words.core_effect(core, headline)}"
        if costs := result.cost_per_household_usd:
            sentence += f", which {words.household_cost(list(costs.values()), result.io_year)}"
    return f"{sentence}.".replace("\N{MINUS SIGN}", "-")


def _needed_notes(result: ScenarioResult, rows: Rows, with_readings: bool) -> Iterator[str]:
    coverage = result.coverage
    if remarks.is_illustration(result.description):
        yield result.description.partition(". ")[0].removesuffix(".") + "."
    yield from coverage.warnings
    elsewhere = ["what is left out"] * bool(remarks.left_out(coverage.notes))
    yield from (shown := own_readings(result) if with_readings else [])
    if n_more := len(coverage.readings) - len(shown):
        elsewhere.append(f"how {n_more} {'more ' * bool(shown)}tables were read")
    pointer = [f"--wide says {words.listed(elsewhere)}."] if elsewhere else []
    said = f"; rates in force on {coverage.date}"
    yield " ".join([*rows.notes, *remarks.basis(coverage.notes), *pointer]).replace(said, "")


def _duty(result: ScenarioResult) -> Iterator[str]:
    coverage = result.coverage
    if coverage.imports_hit_usd:
        after = dollars(coverage.revenue_usd)
        switched = f", or {after} once buyers switch" * (after != dollars(coverage.duty_usd))
        yield (
            f"Hits {dollars(coverage.imports_hit_usd)} of imports at an average rate of "
            f"{coverage.average_rate_hit:.2%}. Duty is {dollars(coverage.duty_usd)} a year"
            f"{switched}, which is no budget score."
        )


def _more(view: View) -> str:
    if view.by is None:
        return "For more: --by income, aggregate, use, country or product, and --wide."
    if view.by == "income":
        return "For more: --grouping, and --wide for every grouping and note."
    if view.by in ("aggregate", "use"):
        return "For more: --wide gives all notes."
    if view.by == "month":
        return "For more: --top 0 for every month, --scope core, and --wide for every note."
    if view.by == "measure":
        return "For more: --top 0 for all by authority, --scope core, and --wide for sources."
    return "For more: --top 0, --scope core, and --wide for every column and note."


def _lines(paragraphs: Iterable[str]) -> list[str]:
    return [line for each in paragraphs for line in wrap(each).splitlines()]


def _block(
    result: ScenarioResult, columns: list[str], rows: list[dict[str, Any]], view: View
) -> str:
    """The first rows, then the rest in one, so that the total can still be checked."""
    label = next((name for name in columns if name.endswith("_name")), columns[0])

    def summed(name: str, part: list[dict[str, Any]]) -> dict[str, Any]:
        sums = {each: sum(row[each] for row in part) for each in columns if each in _ADDITIVE}
        return {label: name, **sums}

    is_long = view.by in SPLITS and view.by != "measure"
    shown = rows[: (_USUAL_ROWS * is_long if view.top is None else view.top) or None]
    if view.by == "product":
        described = descriptions(result, (row["hts_code"] for row in shown))
        shown = [row | {label: described.get(row["hts_code"], row[label])} for row in shown]
    if rest := rows[len(shown) :]:
        shown.append(summed(f"{len(rest):,} more (--top 0)", rest))
    if "total_pp" in columns:
        shown.append(summed("Total", rows))
    headings = [
        name.rpartition("_")[2] if name.endswith(("_code", "_line")) else name.removesuffix("_name")
        for name in columns
    ]
    if view.by == "product":
        headings[columns.index(label)] = "product"
    return as_table(headings, [[_rounded(row.get(name)) for name in columns] for row in shown])


def _rounded(value: object) -> object:
    return round(value, 4) + 0.0 if isinstance(value, float) else value
