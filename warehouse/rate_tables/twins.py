"""Rows for the same country and code, which may be two tariffs or one listed twice."""

import json
from dataclasses import replace

import numpy as np

from warehouse.inputs.limits import quoted
from warehouse.rate_tables.layout import Question, how_to_say
from warehouse.rate_tables.tables import ALWAYS, FOREVER, CodeTable, Integers
from warehouse.rate_tables.words import hints

COMBINE = ("add", "max", "latest")
_DAYS = FOREVER - ALWAYS + 2


def refuse_twins(table: CodeTable, partner: Integers) -> CodeTable:
    """Ask about rows that are in force together and differ in a label.

    A history of one rate often has a note on each change, so that gets only a warning.
    `partner` gives each row a number that is the same for every spelling of its country.
    """
    if len(table.label_sets) == 1:
        return table
    group = _groups(table, partner)
    order = np.lexsort((table.start, group))
    first, second = order[:-1], order[1:]
    meet = (
        (group[first] == group[second])
        & (table.label[first] != table.label[second])
        & (table.end[first] >= table.start[second])
        & ((table.value[first] != 0) | (table.value[second] != 0))
    )
    warning = ""
    for one, other in zip(first[meet].tolist(), second[meet].tolist(), strict=True):
        ours, theirs = (json.loads(table.label_sets[table.label[each]]) for each in (one, other))
        is_later = table.start[one] != table.start[other]
        for heading in (each for each in ours if ours[each] != theirs[each]):
            if is_later and (table.column in ours or hints(heading, "paperwork")):
                continue
            rows = f"rows {table.row[one]} and {table.row[other]}"
            cause = (
                f"they cover the same imports at {100 * table.value[one]:g}% and "
                f"{100 * table.value[other]:g}%, but differ in {quoted(heading)} "
                f"({quoted(ours[heading] or '')} and {quoted(theirs[heading] or '')})."
            )
            add = how_to_say(table.name, "combine", "add", "If all such rows add up")
            if is_later and hints(heading, "note"):
                warning = warning or f"{table.name}, {rows}: {cause} The later one counts. {add}"
                continue
            alternative = (
                'With "latest", the later one replaces the earlier.'
                if is_later
                else 'With "max", only the highest counts.'
            )
            error = table.layout.error(table.name, cause, f"{add} {alternative}", rows)
            raise Question(error, combine="latest")
    return replace(table, notes=(*table.notes, warning)) if warning else table


def combined(table: CodeTable, partner: Integers, how: str) -> CodeTable:
    """One row for each country, code and period in which the same rows are in force.

    A later row replaces an earlier one; under `add`, only one with the same labels.
    """
    if how == "latest":
        return table
    offset = _groups(table, partner) * _DAYS - ALWAYS
    edges = np.unique(np.concatenate([offset + table.start, offset + table.end + 1]))
    first = np.searchsorted(edges, offset + table.start)
    counts = np.searchsorted(edges, offset + table.end + 1) - first
    rows = np.repeat(np.arange(len(counts)), counts)
    period = (first - counts.cumsum() + counts)[rows] + np.arange(len(rows))

    rivals = period * len(table.label_sets) + _tariffs(table)[rows] if how == "add" else period
    rivals = np.unique(rivals, return_inverse=True)[1]
    latest = np.full(len(rows), ALWAYS)
    np.maximum.at(latest, rivals, table.start[rows])
    stands = np.flatnonzero(table.start[rows] == latest[rivals])
    stands = stands[period[stands].argsort(kind="stable")]
    periods, starts = np.unique(period[stands], return_index=True)
    kept = rows[stands][starts]
    return replace(
        table.take(kept),
        value=(np.add if how == "add" else np.maximum).reduceat(table.value[rows[stands]], starts),
        start=edges[periods] - offset[kept],
        end=edges[periods + 1] - offset[kept] - 1,
    ).remarking(f"made from {len(table.row):,} by combine = {how}")


def _tariffs(table: CodeTable) -> Integers:
    """The same number for rows whose labels agree, apart from such dates as `Announced`."""
    names = [
        str([cell for heading, cell in json.loads(each).items() if not hints(heading, "paperwork")])
        for each in table.label_sets
    ]
    return np.unique(names, return_inverse=True)[1][table.label]


def _groups(table: CodeTable, partner: Integers) -> Integers:
    keys = (table.prefix * 16 + table.digits) * (partner.max() + 1) + partner
    return np.unique(keys, return_inverse=True)[1]
