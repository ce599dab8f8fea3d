"""From a table's cells, as they were written, to a rate or share for each row."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from warehouse.inputs.limits import listed, quoted
from warehouse.rate_tables.duties import ad_valorem_percent, is_specific
from warehouse.rate_tables.layout import plain
from warehouse.rate_tables.tables import CodeTable, is_impossible_rate


def valued(table: CodeTable, column: str, fractions: Mapping[str, float], kind: str) -> CodeTable:
    """The table with the number that each row's label under `column` stands for."""
    heading, texts, index = table.cells(column)
    known = {plain(label): fraction for label, fraction in fractions.items()}
    value = np.array([known.get(plain(text), np.nan) for text in texts])[index]
    if (lacks := np.isnan(value)).any():
        labels = sorted({texts[each] for each in np.unique(index[lacks])})
        raise table.error(
            int(lacks.argmax()),
            f"`values` has no number for {listed(labels, 'or')}.",
            "Give each label one, or leave its rows out with `where`.",
            heading,
        )
    return replace(table, column=heading, value=value, unit=f"{kind}s by label")


def all_numbers(table: CodeTable, *, skip_empty: bool, ignore_specific: bool) -> CodeTable:
    """Settles each cell that is not a plain number, or refuses it."""
    value, is_percent = table.value.copy(), table.is_percent.copy()
    marked, n_specific = [], 0
    for index in np.flatnonzero(np.isin(table.row, list(table.written))).tolist():
        cell = table.written[int(table.row[index])]
        if not np.isnan(value[index]):
            marked.append(f"{quoted(cell)} in row {table.row[index]}")
        elif not is_specific(cell):
            cause = f"{quoted(cell)} is not a number."
            raise table.error(index, cause, "Write a number, such as 25%.", table.column)
        elif ignore_specific:
            value[index] = ad_valorem_percent(cell)
            is_percent[index], n_specific = value[index] > 0, n_specific + 1
        else:
            raise table.error(
                index,
                f"{quoted(cell, 200)} is a specific or compound duty, not a percentage of value.",
                "Put its ad valorem equivalent there, or count percentages alone with "
                'specific_duties = "ignore" in a scenario file.',
                table.column,
            )
    table = replace(table, value=value, is_percent=is_percent)
    if marked:
        more = f" and {len(marked) - 1:,} more" * (len(marked) > 1)
        note = f"{table.name}: footnotes may qualify {marked[0]}{more}. The marks were ignored."
        table = replace(table, notes=(*table.notes, note))
    if n_specific:
        table = table.remarking(f"specific duties ignored in {n_specific:,} rows")
    if not (is_empty := np.isnan(value)).any():
        return table
    if not skip_empty or is_empty.all():
        raise table.error(
            int(is_empty.argmax()),
            f"the cell under {table.column} is empty.",
            "Fill it in, or leave such rows out with skip_empty = true in a scenario file.",
        )
    return table.only(~is_empty).remarking(f"{is_empty.sum():,} with no number left out")


def as_fractions(table: CodeTable, kind: str, unit: str | None, cap: float) -> CodeTable:
    """Numbers without a percent sign are in `unit`. With none they must be plain fractions."""
    unit = unit or ("percent" if re.search("(?i)%|pct|percent", table.column) else None)
    is_bare = ~table.is_percent & (table.value != 0)
    if unit is None:
        is_large = np.abs(table.value) > 1 if kind == "share" else np.abs(table.value) >= 1
        if (doubtful := is_bare if table.is_percent.any() else is_bare & is_large).any():
            index = int(doubtful.argmax())
            raise table.error(
                index,
                f"{table.column} {table.value[index]:g} is ambiguous: it could be a percentage or "
                "a fraction.",
                "Write every value with a percent sign, or give the unit: --unit percent, or "
                'unit = "percent" in a scenario file.',
            )
    if unit == "percent" and is_bare.any() and np.abs(table.value).max() < 1:
        note = f"{table.name}: numbers were read as percent, so 0.25 is 0.25%."
        table = replace(table, notes=(*table.notes, note))
    value = np.where(table.is_percent | (unit == "percent"), table.value / 100, table.value)
    if n_capped := (value > cap).sum():
        value, table = value.clip(max=cap), table.remarking(f"{n_capped:,} cut to {100 * cap:g}%")
    if (wild := (value < 0) | (value > 1) if kind == "share" else is_impossible_rate(value)).any():
        index = int(wild.argmax())
        cause = f"{value[index]:.6g} ({value[index]:.0%}) is no possible {kind}."
        raise table.error(index, cause, "Check its unit.")
    words = "as fractions (0.25 is 25%)" if is_bare.any() and unit != "percent" else "in percent"
    return replace(table, value=value, unit=f"{kind}s {words}")
