"""The form in which results are handed to a caller."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from transforms.columns import MARKUPS
from warehouse.scenarios.engine.evaluation import Evaluation


@dataclass(frozen=True)
class Rows:
    """A table with a mart's columns. Iterating gives dicts, which any data frame library takes."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    notes: Sequence[str] = ()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)


def rows_by_markup(
    evaluation: Evaluation, cases: Sequence[Mapping[str, Any]], notes: Sequence[str] = ()
) -> Rows:
    """The rows of a mart that has no scope, from each markup's columns. NaN becomes None."""
    coverage = evaluation.coverage
    rows = [
        (
            *(evaluation.scenario.name, markup, coverage.io_year, coverage.trade_year),
            *(None if isinstance(each, float) and math.isnan(each) else each for each in values),
            coverage.is_partial,
        )
        for markup, columns in zip(MARKUPS, cases, strict=True)
        for values in zip(*(np.asarray(each).tolist() for each in columns.values()), strict=True)
    ]
    names = ("scenario", "markup", "io_year", "trade_year", *cases[0], "is_partial")
    return Rows(names, rows, notes)
