"""Whether the rows of a chart are those that the marts give."""

from collections.abc import Sequence
from datetime import date
from math import isclose
from typing import Any

import duckdb

from dashboard.charts import Chart

_MS_PER_DAY = 86_400_000


def difference(
    connection: duckdb.DuckDBPyConnection,
    chart: Chart,
    scenario: str,
    shown: Sequence[dict[str, Any]],
) -> str | None:
    """The first difference, in words. `shown` are rows as Superset sends them to the browser."""
    parameters = {"scenario": scenario} if "$scenario" in chart.expected else {}
    n_labels = len(chart.by)
    expected = {
        tuple(map(_as_sent, row[:n_labels])): row[n_labels:]
        for row in connection.execute(chart.expected, parameters).fetchall()
    }
    found = {
        tuple(row[name] for name in chart.by): tuple(row[each.name] for each in chart.metrics)
        for row in shown
    }
    if found.keys() != expected.keys():
        return f"it shows {list(found)}, and the marts have {list(expected)}."
    for label, numbers in found.items():
        if not all(map(_agree, numbers, expected[label])):
            return f"it shows {(*label, *numbers)}, and the marts have {expected[label]}."
    return None


def _as_sent(label: Any) -> Any:
    return (label - date(1970, 1, 1)).days * _MS_PER_DAY if isinstance(label, date) else label


def _agree(shown: float | None, expected: float | None) -> bool:
    if shown is None or expected is None:
        return shown is expected
    return isclose(shown, expected, rel_tol=1e-9, abs_tol=1e-12)
