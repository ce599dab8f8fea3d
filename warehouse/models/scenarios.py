"""The marts that hold each stored scenario's effect, and its parts."""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from transforms.model import Context
from transforms.table import Audit
from warehouse.models.stored_scenarios import (
    IS_PARTIAL,
    YEARS,
    evaluations,
    scenario_frame,
    scenario_model,
)
from warehouse.scenarios.engine.evaluation import Evaluation
from warehouse.scenarios.results import breakdowns

_CASE = ["scenario", "markup", "scope", *YEARS]
_EFFECTS = ["direct_pp", "indirect_pp", "total_pp"]


def _sums_to_summary(table: str) -> Audit:
    return Audit(
        "sums_to_summary",
        "A scenario's parts sum to its summary.",
        f"""
        select scenario, markup, scope, whole.total_pp, sum(part.total_pp) as summed
        from marts.scenario_summary as whole
        left join {table} as part using (scenario, markup, scope)
        group by all
        having abs(coalesce(summed, 0) - whole.total_pp) > 1e-9 * (1 + abs(whole.total_pp))
        """,
    )


def _frames(
    context: Context, split: Callable[[Evaluation], breakdowns.Split]
) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        for markup, scope, columns in split(evaluation).cases():
            if len(columns["total_pp"]):
                yield scenario_frame(evaluation, columns, markup=markup, scope=scope)


@scenario_model(
    "core.scenario_shock",
    grain="One row per scenario and commodity whose import price it changes.",
    key=["scenario", "commodity_code"],
    columns=[
        "scenario",
        "commodity_code",
        *YEARS,
        IS_PARTIAL,
        "markup_elasticity double: Of pricing to market; 0 is none.",
        "price_change double (fraction): The change in the commodity's import price.",
    ],
)
def scenario_shock(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        shock = pl.DataFrame(
            list(evaluation.price_shock.items()),
            {"commodity_code": pl.String, "price_change": pl.Float64},
            orient="row",
        )
        if len(shock):
            yield scenario_frame(
                evaluation,
                {each.name: each.to_numpy() for each in shock},
                markup_elasticity=evaluation.scenario.markup_elasticity,
            )


@scenario_model(
    "marts.scenario_coverage",
    grain="One row per scenario: what its results cover. Dollars and rates are those of tariffs.",
    key=["scenario"],
    columns=[
        "scenario",
        "date date null: The day whose rates were used; null if nothing is dated.",
        *YEARS,
        IS_PARTIAL,
        "imports_usd double: All imports in the trade data.",
        "imports_hit_usd double: Imports whose rate changes.",
        "outside_model_usd double: The part of those that reaches no commodity.",
        "average_rate double (fraction): The change in rates, averaged over all imports.",
        "average_rate_hit double (fraction): The same over the imports hit.",
        "n_unmatched integer: Countries and codes that matched no trade, counted for each measure.",
        "notes text: The remarks that `passthrough scenario` prints, one a line.",
        "since date null: The day from which changes count, if the scenario names one.",
        "reviewed date null: The day up to which the scenario's policy was checked.",
        "duty_usd double: Duty a year on Census's imports of the trade year. No budget score.",
        "modelled_duty_usd double: The same rates on BEA's imports, which is what moves prices.",
        "revenue_usd double: duty_usd after buyers have switched among origins, if they do.",
        "warnings text: Those of the notes that no reader should miss, one a line.",
    ],
)
def scenario_coverage(context: Context) -> pl.DataFrame:
    rows = [
        {
            name: each
            for name, each in vars(evaluation.coverage).items()
            if not isinstance(each, tuple)
        }
        | {
            "scenario": evaluation.scenario.name,
            "warnings": "\n".join(evaluation.coverage.warnings),
            "n_unmatched": len(evaluation.coverage.unmatched),
            "notes": "\n".join(evaluation.coverage.notes),
        }
        for evaluation in evaluations(context)
    ]
    return pl.DataFrame(rows, infer_schema_length=None).cast(
        {"date": pl.Date, "since": pl.Date, "reviewed": pl.Date, "trade_year": pl.Int32}
    )


@scenario_model(
    "marts.scenario_summary",
    grain="""One row per scenario, markup and scope: the effect on consumer prices
        (equation 12).""",
    key=["scenario", "markup", "scope"],
    columns=[*_CASE, *_EFFECTS, IS_PARTIAL],
    sort=False,
)
def scenario_summary(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, breakdowns.summary)


@scenario_model(
    "marts.scenario_by_measure",
    grain="""One row per scenario, markup, scope and measure in force:
        its part of the effect (equation 12).""",
    key=["scenario", "markup", "scope", "measure"],
    columns=[*_CASE, "measure text: Name of the measure or shock.", *_EFFECTS, IS_PARTIAL],
    audits=[_sums_to_summary("marts.scenario_by_measure")],
    sort=False,
)
def scenario_by_measure(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, breakdowns.by_measure)


@scenario_model(
    "marts.scenario_by_country",
    grain="""One row per scenario, markup, scope and partner with an effect:
        its part of the effect (equation 12).""",
    key=["scenario", "markup", "scope", "country_code"],
    columns=[
        *_CASE,
        "country_code text: Census Schedule C code, or none for border price shocks.",
        "country_name",
        *_EFFECTS,
        IS_PARTIAL,
    ],
    audits=[_sums_to_summary("marts.scenario_by_country")],
    sort=False,
)
def scenario_by_country(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, breakdowns.effect_by_country)


@scenario_model(
    "marts.scenario_by_product",
    grain="""One row per scenario, markup, scope and traded HTS code with an effect:
        its part of the effect (equation 12).""",
    key=["scenario", "markup", "scope", "hts_code"],
    columns=[
        *_CASE,
        "hts_code text: Tariff code as in the trade file, or none for border price shocks.",
        "commodity_name: The BEA commodity that most of the code belongs to.",
        *_EFFECTS,
        IS_PARTIAL,
    ],
    audits=[_sums_to_summary("marts.scenario_by_product")],
    sort=False,
)
def scenario_by_product(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, breakdowns.by_product)


@scenario_model(
    "marts.scenario_by_commodity",
    grain="""One row per scenario, markup, scope and imported commodity with an effect:
        its part of the effect (equation 12).""",
    key=["scenario", "markup", "scope", "commodity_code"],
    columns=[
        *_CASE,
        "commodity_code",
        "commodity_name",
        *_EFFECTS,
        "import_price_pct double: The change in the commodity's import price.",
        IS_PARTIAL,
    ],
    audits=[_sums_to_summary("marts.scenario_by_commodity")],
    sort=False,
)
def scenario_by_commodity(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, breakdowns.by_commodity)


@scenario_model(
    "marts.scenario_by_category",
    grain="""One row per scenario, markup, scope and detail PCE category with an effect:
        its part of the effect (equation 12).""",
    key=["scenario", "markup", "scope", "category_line"],
    columns=[
        *_CASE,
        "category_line",
        "category_name",
        "summary_line",
        "summary_name",
        *_EFFECTS,
        "price_pct double: The change in the category's own price.",
        IS_PARTIAL,
    ],
    audits=[_sums_to_summary("marts.scenario_by_category")],
    sort=False,
)
def scenario_by_category(context: Context) -> Iterator[pl.DataFrame]:
    return _frames(context, breakdowns.by_category)


@scenario_model(
    "marts.scenario_imports",
    grain="""One row per scenario with tariffs and partner: its imports, before and after buyers
        switch among origins and exporters cut their prices. By default neither happens.""",
    key=["scenario", "country_code"],
    columns=[
        "scenario",
        *YEARS,
        "country_code",
        "imports_usd double: Customs value in the trade year, or under the baseline.",
        "imports_after_usd double: Customs value under the scenario, without duty.",
        IS_PARTIAL,
    ],
)
def scenario_imports(context: Context) -> Iterator[pl.DataFrame]:
    for evaluation in evaluations(context):
        if evaluation.coverage.trade_year is not None:
            codes = np.array([f"{code:04d}" for code in np.flatnonzero(evaluation.trade.has_trade)])
            imports = breakdowns.imports_by_country(evaluation)
            yield scenario_frame(evaluation, {"country_code": codes, **imports})
