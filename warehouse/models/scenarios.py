"""The presets, the data folder's scenarios and the saved ones, evaluated into the marts."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from analytics.models.reading.accounts import INPUTS
from transforms.errors import PassthroughError
from transforms.model import Context, Model, NotBuilt, model
from transforms.settings.build import SYNTHETIC
from transforms.settings.economy import RETAIL_COST
from transforms.table import Audit
from warehouse.scenarios.data.store import QUERY_FOLDER, MissingInput, Store
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.reading.documents import Document
from warehouse.scenarios.reading.library import PRESETS, Library
from warehouse.scenarios.results.breakdowns import SPLITS, summary
from warehouse.scenarios.results.by_month import monthly_shocks

log = logging.getLogger("passthrough")

_INPUTS = [
    *INPUTS,
    "staging.bea_sheet",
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
_YEARS = [
    "io_year",
    "trade_year null: Year of the trade data; null if there are only price shocks.",
]
_IS_PARTIAL = "is_partial boolean: Whether the trade file covers only part of imports."
_MEASURE = "measure text: Name of the measure or shock."


@dataclass(frozen=True)
class _Outcome:
    document: Document
    evaluation: Evaluation | None = None
    needs: str | None = None


def _declare(
    name: str, *, after: Sequence[str] = ("core.scenario",), **table: Any
) -> Callable[..., Model]:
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


def _evaluations(context: Context) -> list[Evaluation]:
    outcomes = context.once(_outcomes)
    if found := [each.evaluation for each in outcomes if each.evaluation]:
        return found
    raise NotBuilt(str(next(each.needs for each in outcomes if each.document.name == "uniform-10")))


def _frame(evaluation: Evaluation, columns: dict[str, Any], **constants: Any) -> pl.DataFrame:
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


@_declare(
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


@_declare(
    "core.scenario_shock",
    grain="One row per scenario and commodity whose import price it changes.",
    key=["scenario", "commodity_code"],
    columns=[
        "scenario",
        "commodity_code",
        *_YEARS,
        _IS_PARTIAL,
        "markup_elasticity double: Of pricing to market; 0 is none.",
        "price_change double (fraction): The change in the commodity's import price.",
    ],
)
def scenario_shock(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in _evaluations(context):
        shock = pl.DataFrame(
            list(evaluation.price_shock.items()),
            {"commodity_code": pl.String, "price_change": pl.Float64},
            orient="row",
        )
        if len(shock):
            yield _frame(
                evaluation,
                {each.name: each.to_numpy() for each in shock},
                markup_elasticity=evaluation.scenario.markup_elasticity,
            )


@_declare(
    "marts.scenario_coverage",
    grain="One row per scenario: what its results cover. Dollars and rates are those of tariffs.",
    key=["scenario"],
    columns=[
        "scenario",
        "date date null: The day whose rates were used; null if nothing is dated.",
        *_YEARS,
        _IS_PARTIAL,
        "imports_usd double: All imports in the trade data.",
        "imports_hit_usd double: Imports whose rate changes.",
        "outside_model_usd double: The part of those that reaches no commodity.",
        "average_rate double (fraction): The change in rates, averaged over all imports.",
        "average_rate_hit double (fraction): The same over the imports hit.",
        "n_unmatched integer: Countries and codes that matched no trade, counted for each measure.",
        "notes text: The remarks that `passthrough scenario` prints, one a line.",
    ],
)
def scenario_coverage(context: Context) -> pl.DataFrame:
    rows = [
        vars(evaluation.coverage)
        | {
            "scenario": evaluation.scenario.name,
            "unmatched": None,
            "n_unmatched": len(evaluation.coverage.unmatched),
            "notes": "\n".join(evaluation.coverage.notes),
        }
        for evaluation in _evaluations(context)
    ]
    return (
        pl.DataFrame(rows, infer_schema_length=None)
        .drop("unmatched")
        .cast({"date": pl.Date, "trade_year": pl.Int32})
    )


@_declare(
    "marts.scenario_monthly_shock",
    grain="""One row per dated scenario, month, markup, measure and summary PCE category: the change
        in the category's own price from the rates in force at the month's end. Months run from the
        scenario's first change to its last, or to its own date; the last month then holds.""",
    key=["scenario", "month", "markup", "measure", "summary_line"],
    columns=[
        "scenario",
        "month",
        "markup",
        _MEASURE,
        "summary_line",
        "summary_name",
        *_YEARS,
        _IS_PARTIAL,
        "direct_pct double: Through imported final goods.",
        "indirect_pct double: Through imported inputs.",
        "total_pct double: Direct plus indirect.",
    ],
)
def scenario_monthly_shock(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in _evaluations(context):
        for month, markup, measure, columns in monthly_shocks(evaluation):
            yield _frame(evaluation, columns, month=month, markup=markup, measure=measure)


def _effects_mart(
    dimension: str | None, what: str, labels: Sequence[str] = (), extras: Sequence[str] = ()
) -> Model:
    name = f"marts.scenario_by_{dimension}" if dimension else "marts.scenario_summary"
    split = SPLITS[dimension] if dimension else summary
    sums_up = Audit(
        "sums_to_summary",
        "A scenario's parts sum to its summary.",
        f"""
        select scenario, markup, scope, whole.total_pp, sum(part.total_pp) as summed
        from marts.scenario_summary as whole
        left join {name} as part using (scenario, markup, scope)
        group by all
        having abs(coalesce(summed, 0) - whole.total_pp) > 1e-9 * (1 + abs(whole.total_pp))
        """,
    )

    @_declare(
        name,
        grain=f"One row per scenario, {what}: the effect on consumer prices (equation 12).",
        key=["scenario", "markup", "scope", *(label.split()[0] for label in labels[:1])],
        columns=[
            "scenario",
            "markup",
            "scope",
            *_YEARS,
            *labels,
            "direct_pp",
            "indirect_pp",
            "total_pp",
            *extras,
            _IS_PARTIAL,
        ],
        audits=[sums_up] if dimension else [],
        sort=False,
    )
    def effects(context: Context) -> Iterator[pl.DataFrame]:
        for evaluation in _evaluations(context):
            for markup, scope, columns in split(evaluation).cases():
                if len(columns["total_pp"]):
                    yield _frame(evaluation, columns, markup=markup, scope=scope)

    return effects


SUMMARY = _effects_mart(None, "markup and scope")
BY_MEASURE = _effects_mart("measure", "markup, scope and measure in force", [_MEASURE])
BY_COUNTRY = _effects_mart(
    "country",
    "markup, scope and partner with an effect",
    ["country_code text: Census Schedule C code, or none for border price shocks.", "country_name"],
)
BY_PRODUCT = _effects_mart(
    "product",
    "markup, scope and traded HTS code with an effect",
    [
        "hts_code text: Tariff code as in the trade file, or none for border price shocks.",
        "commodity_name: The BEA commodity that most of the code belongs to.",
    ],
)
BY_COMMODITY = _effects_mart(
    "commodity",
    "markup, scope and imported commodity with an effect",
    ["commodity_code", "commodity_name"],
    ["import_price_pct double: The change in the commodity's import price."],
)
BY_CATEGORY = _effects_mart(
    "category",
    "markup, scope and detail PCE category with an effect",
    ["category_line", "category_name", "summary_line", "summary_name"],
    ["price_pct double: The change in the category's own price."],
)
