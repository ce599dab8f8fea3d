"""The presets, the data folder's scenarios and the saved ones, evaluated once for every mart."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from analytics.models.reading.accounts import INPUTS
from transforms.errors import PassthroughError
from transforms.model import Context, Model, NotBuilt, model
from transforms.settings.build import SYNTHETIC
from transforms.settings.economy import RETAIL_COST
from warehouse.scenarios.data.store import QUERY_FOLDER, MissingInput, Store
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.reading.documents import Document
from warehouse.scenarios.reading.library import PRESETS, Library

log = logging.getLogger("passthrough")

_INPUTS = [
    *INPUTS,
    "staging.bea_sheet",
    "staging.bea_imports",
    "core.category_weight",
    "marts.sensitivity",
    "marts.commodity_sensitivity",
]
_OPTIONAL_INPUTS = [
    "raw.scenario_file", "raw.policy_table", "raw.policy_row", "raw.naics_isic", "raw.hts_naics",
    "core.country", "core.country_alias", "core.country_group", "core.trade_coverage",
    "core.trade_source", "staging.trade", "staging.trade_month", "staging.tariff_line",
    "staging.tariff_flow", "staging.tariff_link",
]  # fmt: skip
YEARS = [
    "io_year",
    "trade_year null: Year of the trade data; null if there are only price shocks.",
]
IS_PARTIAL = "is_partial boolean: Whether the trade file covers only part of imports."


@dataclass(frozen=True)
class _Outcome:
    document: Document
    evaluation: Evaluation | None = None
    needs: str | None = None


def scenario_model(
    name: str, *, after: Sequence[str] = ("core.scenario",), **table: Any
) -> Callable[..., Model]:
    """Declares a table with rows for each scenario. `after` names the inputs that it adds."""
    return model(
        name,
        inputs=[*_INPUTS, *after],
        optional_inputs=_OPTIONAL_INPUTS,
        settings=[RETAIL_COST, SYNTHETIC],
        files=[*PRESETS.glob("*.toml"), *QUERY_FOLDER.glob("*.sql")],
        **table,
    )


def _outcomes(context: Context) -> list[_Outcome]:
    """A fault in the data folder's scenarios fails the refresh. Any other is left out."""
    store = Store(
        context.connection,
        context.setting(RETAIL_COST),
        context.setting(SYNTHETIC),
        context.frame("select max(redefinition) from staging.bea_sheet").item(),
        outdated=[*context.missing, "meta.table_state"],  # which describes the previous build
    )
    library, outcomes = Library(store), []
    for document in library.stored.values():
        try:
            outcomes.append(_Outcome(document, Evaluation(store, library.parse(document))))
        except PassthroughError as error:
            if document.origin == "folder":
                raise
            if isinstance(error, MissingInput):
                needs, is_usual = error.needs, document.origin == "preset"
            else:
                needs, is_usual = f"a correction: {str(error).removesuffix('.')}", False
            (log.info if is_usual else log.warning)(f"Left out {document.file}. It needs {needs}.")
            outcomes.append(_Outcome(document, needs=needs))
    return outcomes


def evaluations(context: Context) -> list[Evaluation]:
    outcomes = context.once(_outcomes)
    if found := [each.evaluation for each in outcomes if each.evaluation]:
        return found
    raise NotBuilt(str(next(each.needs for each in outcomes if each.document.name == "uniform-10")))


def scenario_frame(
    evaluation: Evaluation, columns: dict[str, Any], **constants: Any
) -> pl.DataFrame:
    lists = {
        name: each.tolist() if each.dtype == object else each for name, each in columns.items()
    }
    constants |= {
        "scenario": evaluation.scenario.name,
        "io_year": evaluation.io_year,
        "is_partial": evaluation.coverage.is_partial,
    }
    return pl.DataFrame(lists).with_columns(
        trade_year=pl.lit(evaluation.coverage.trade_year, pl.Int32),
        **{name: pl.lit(value) for name, value in constants.items()},
    )


@scenario_model(
    "core.scenario",
    after=(),
    grain="One row per scenario that the warehouse knows, whether or not it could be evaluated.",
    key=["scenario"],
    columns=[
        "scenario",
        "origin text: preset, folder (the data folder's scenarios) or saved.",
        "description text: In the scenario's own words.",
        "needs text null: What it lacks, if it is left out of the marts.",
    ],
)
def scenario(context: Context) -> pl.DataFrame:
    rows = [
        (each.document.name, each.document.origin, each.document.description, each.needs)
        for each in context.once(_outcomes)
    ]
    return pl.DataFrame(
        rows, dict.fromkeys(("scenario", "origin", "description", "needs"), pl.String), orient="row"
    )
