"""Prints scenarios' results: the marts' rows for programs, and a page for people."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from warehouse.cli.options import Format
from warehouse.cli.output import SYNTHETIC_NOTICE, as_table, print_rows, remark, wrap
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.results.result import ScenarioResult
from warehouse.scenarios.results.rows import Rows

# The title and the notes say these once, which leaves the rest room in 80 columns.
_SAID_ELSEWHERE = (
    "scenario",
    "io_year",
    "trade_year",
    "is_partial",
    "summary_line",
    "summary_name",
    "long_run_pp",
)
_ADDITIVE = ("direct_pp", "indirect_pp", "total_pp")


def print_known(store: Store, form: Format) -> None:
    store.require("core.scenario", "The list of scenarios")
    columns = ["scenario", "origin", "description", "needs"]
    rows = store.rows(f"select {', '.join(columns)} from core.scenario order by origin, scenario")
    if form is not Format.table:
        print_rows(columns, rows, form, synthetic=store.synthetic)
        return
    for name, origin, description, needs in rows:
        print(f"{name} ({origin})")
        for line in filter(None, [description, needs and f"Left out. Needs {needs}."]):
            print(wrap(line, "    "))


def print_results(
    results: Sequence[ScenarioResult], by: str | None, form: Format, top: int
) -> None:
    tables = [_rows(result, by) for result in results]
    synthetic = results[0].coverage.synthetic
    if form is Format.table:
        pages = [_page(result, rows, by, top) for result, rows in zip(results, tables, strict=True)]
        print("\n\n".join(pages + [SYNTHETIC_NOTICE] * synthetic))
        return
    print_rows(
        tables[0].columns,
        (row for table in tables for row in table.rows),
        form,
        synthetic=synthetic,
    )
    for result, rows in zip(results, tables, strict=True):
        for note in (*result.coverage.notes, *rows.notes):
            remark(f"{result.name}: {note}" if len(results) > 1 else note)


def _rows(result: ScenarioResult, by: str | None) -> Rows:
    if by == "unmatched":
        rows = [(result.name, *each) for each in result.coverage.unmatched]
        return Rows(("scenario", "measure", "kind", "code"), rows)
    return result.by(by) if by else result.summary


def _page(result: ScenarioResult, rows: Rows, by: str | None, top: int) -> str:
    title = [wrap(result.name), *filter(None, [wrap(result.description)])]
    if by != "unmatched":
        title.append("Effect on consumer prices (PCE), in percentage points")
    columns = [name for name in rows.columns if name not in _SAID_ELSEWHERE]
    if by in (None, "unmatched"):
        blocks = [as_table(columns, [[row[name] for name in columns] for row in rows])]
    else:
        columns = [name for name in columns if name not in ("markup", "scope")]
        top = 0 if by == "measure" else top
        blocks = [
            f"{markup} markups, {scope}\n" + _block(columns, list(group), top)
            for (markup, scope), group in groupby(rows, lambda row: (row["markup"], row["scope"]))
        ]
    notes = [wrap(note, hanging="  ") for note in (*result.coverage.notes, *rows.notes)]
    return "\n\n".join(["\n".join(title), *(blocks or ["No effect."]), "\n".join(notes)])


def _block(columns: list[str], rows: list[dict[str, Any]], top: int) -> str:
    """The first rows, then the rest in one, so that the total can still be checked."""
    label = next((name for name in columns if name.endswith("_name")), columns[0])

    def summed(name: str, part: list[dict[str, Any]]) -> dict[str, Any]:
        sums = {each: sum(row[each] for row in part) for each in columns if each in _ADDITIVE}
        return {label: name, **sums}

    shown = rows[: top or None]
    if rest := rows[len(shown) :]:
        shown.append(summed(f"{len(rest):,} more (--top 0)", rest))
    shown.append(summed("Total", rows))
    headings = [
        name.rpartition("_")[2] if name.endswith(("_code", "_line")) else name.removesuffix("_name")
        for name in columns
    ]
    return as_table(headings, [[_rounded(row.get(name)) for name in columns] for row in shown])


def _rounded(value: object) -> object:
    return round(value, 4) + 0.0 if isinstance(value, float) else value
