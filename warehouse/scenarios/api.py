"""`run_scenario`, the Python form of `passthrough scenario`."""

import datetime
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, overload

from warehouse.inputs.limits import past_limit
from warehouse.scenarios.data.store import Store
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.reading.library import Library
from warehouse.scenarios.reading.request import Rates, Wanted, requested
from warehouse.scenarios.results.result import ScenarioResult
from warehouse.storage.database import default_path

MAX_SCENARIOS = 20_000


@overload
def run_scenario(
    scenario: Wanted | None = None, db: Any = None, **options: Any
) -> ScenarioResult: ...
@overload
def run_scenario(
    scenario: list[Any] | tuple[Any, ...], db: Any = None, **options: Any
) -> list[ScenarioResult]: ...
def run_scenario(  # type: ignore[misc]
    scenario: Wanted | list[Wanted] | tuple[Wanted, ...] | None = None,
    db: str | os.PathLike[str] | None = None,
    *,
    rates: Mapping[str, str | float] | None = None,
    name: str | None = None,
    date: datetime.date | str | None = None,
    io_year: int | None = None,
    trade_year: int | None = None,
    unit: str | None = None,
    since: datetime.date | str | None = None,
    without: str | Sequence[str] | None = None,
    substitution_elasticity: float | None = None,
    border_passthrough: str | float | None = None,
    on: str | Sequence[str] | None = None,
    sheet: str | None = None,
    column: str | None = None,
    country_column: str | None = None,
    hts_column: str | None = None,
    combine: str | None = None,
    label_columns: str | Sequence[str] | None = None,
) -> ScenarioResult | list[ScenarioResult]:
    """The effect of a scenario on consumer prices. The warehouse `db` is only read.

    `scenario` is a TOML file, a rate table, the name of a preset or stored scenario, or a dict with
    a TOML file's keys. A list of them gives a list of results, far sooner than separate calls.
    `rates={"all": "10%", "China": "60%"}` acts as `--rate` does, and every other option as the
    command's flag of that name.
    """
    overrides = {
        "name": name,
        "date": date,
        "io_year": io_year,
        "trade_year": trade_year,
        "unit": unit,
        "since": since,
        "without": without,
        "substitution_elasticity": substitution_elasticity,
        "border_passthrough": border_passthrough,
        "on": on,
        "sheet": sheet,
        "column": column,
        "country_column": country_column,
        "hts_column": hts_column,
        "combine": combine,
        "label_columns": label_columns,
    }
    pairs = [(str(who), rate) for who, rate in (rates or {}).items()]
    with Store.open(default_path() if db is None else Path(db)) as store:
        if isinstance(scenario, list | tuple):
            return run_all(store, list(scenario), pairs, overrides)
        return run_all(store, [scenario], pairs, overrides)[0]


def run_all(
    store: Store, wanted: list[Any], rates: Rates, overrides: Mapping[str, Any]
) -> list[ScenarioResult]:
    if len(wanted) > MAX_SCENARIOS:
        raise past_limit("the call", MAX_SCENARIOS, "scenarios")
    library = Library(store)
    return [
        ScenarioResult(Evaluation(store, library.parse(requested(library, each, rates, overrides))))
        for each in wanted
    ]
