"""Prints scenarios' results: the marts' rows for programs, and a page for people."""

from collections.abc import Sequence
from dataclasses import replace

from warehouse.cli.options import Format
from warehouse.cli.output import SYNTHETIC_NOTICE, print_rows, remark, wrap
from warehouse.cli.scenario_page import View, short_page, wide_page
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.results.result import ScenarioResult
from warehouse.scenarios.results.rows import Rows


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


def print_results(results: Sequence[ScenarioResult], view: View, form: Format) -> None:
    tables = [(result, _rows(result, view)) for result in results]
    synthetic = results[0].coverage.synthetic
    if form is Format.table:
        page = wide_page if view.wide or view.by == "unmatched" else short_page
        print("\n\n".join(page(result, rows, view) for result, rows in tables))
        if synthetic:
            print(SYNTHETIC_NOTICE)
        return
    # Substitution adds columns, which the other scenarios of the call leave empty.
    columns = max((rows.columns for _, rows in tables), key=len)
    records = ([row.get(name) for name in columns] for _, rows in tables for row in rows)
    print_rows(columns, records, form, synthetic=synthetic)
    for result, rows in tables:
        for note in (*result.coverage.notes, *rows.notes):
            remark(f"{result.name}: {note}" if len(results) > 1 else note)


def _rows(result: ScenarioResult, view: View) -> Rows:
    if view.by == "unmatched":
        unmatched = [(result.name, *each) for each in result.coverage.unmatched]
        return Rows(("scenario", "measure", "kind", "code"), unmatched)
    rows = result.by(view.by, grouping=view.grouping) if view.by else result.summary
    if not view.scope:
        return rows
    position = rows.columns.index("scope")
    return replace(rows, rows=[row for row in rows.rows if row[position] == view.scope])
