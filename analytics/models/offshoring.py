"""Offshoring by industry and year, with the regressions behind it and their backtest."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import polars as pl

from analytics.arrays import to_grid
from analytics.leontief import Array
from analytics.models.reading import offshoring_bea as bea
from analytics.models.reading import offshoring_custom as custom
from analytics.offshoring.extrapolation import industry_sums
from analytics.offshoring.growth import backtest, growth_regression, growth_rule
from analytics.offshoring.panel import Panel
from transforms.model import Context, NotBuilt, model
from transforms.settings.offshoring import BENCHMARKS, DRIVER, INPUTS_COUNTED, NARROW_DIGITS
from transforms.table import Audit

Record = Mapping[str, object]

_DRIVER_OF_DESIGN = {"levels": "penetration", "penetration": "penetration", "imports": "imports"}
_PANEL_INPUTS = (*bea.INPUTS, *custom.INPUTS, custom.CROSSWALK)
_PANEL_SETTINGS = (BENCHMARKS, INPUTS_COUNTED)
_TWO_BENCHMARKS = "two benchmark tables of imported inputs, with annual tables for both their years"
_CLASSIFICATION = "classification text: bea, or custom for your own tables."
_MEASURES = [
    "is_benchmark boolean: Whether the year has a benchmark. The others are extrapolated.",
    "broad_share double (fraction): Imported inputs over all inputs.",
    "narrow_share double (fraction): Those from the industry's own group, over all inputs.",
    "broad_musd double: Imported inputs.",
    "narrow_musd double: Those from the industry's own group.",
    "inputs_musd double: All inputs: the denominator.",
    "undriven_musd double: The part of broad_musd for which a missing driver was held still.",
]


def _share_audit(table: str) -> Audit:
    return Audit(
        "imports_within_inputs",
        "An industry's imported inputs are no more than all its inputs.",
        f"select year, industry_code, broad_share from {table} where broad_share > 1",
        "warn",
        "Nothing is capped. Check the units, and distrust years far from a benchmark.",
    )


@model(
    "marts.offshoring",
    grain="""One row per year and BEA industry that buys inputs: the imported part of them, after
        Campbell and Lusher (2016). Its own group is its three-digit NAICS subsector.""",
    key=["year", "industry_code"],
    columns=[
        "year",
        "industry_code",
        "industry_name",
        *_MEASURES,
        """interpolated_share double (fraction): For comparison, broad_share in core.io_use,
            which follows BEA's annual import matrices.""",
    ],
    inputs=[*bea.INPUTS, "core.io_use"],
    settings=[*_PANEL_SETTINGS, DRIVER],
    audits=[_share_audit("marts.offshoring")],
)
def offshoring(context: Context) -> pl.DataFrame:
    panel = context.once(_bea_panel)
    codes = context.frame("select * from staging.bea_hierarchy order by detail_code")
    subsector = dict(codes.select("detail_code", pl.col("naics_code").str.head(3)).iter_rows())
    inputs = context.frame(
        """select year, industry_code, sum(total_musd) as inputs_musd,
            sum(imported_musd) / sum(total_musd) as interpolated_share
        from core.io_use
        where commodity_code in (select unnest(?))
        group by all""",
        [panel.commodity_codes],
    )
    names = codes.filter(role="industry").select(
        industry_code="detail_code", industry_name="detail_name"
    )
    totals = to_grid(inputs, "inputs_musd", 0, year=panel.years, industry_code=panel.industry_codes)
    shares = _shares(panel, context.setting(DRIVER), subsector, totals)
    return shares.join(names, "industry_code").join(
        inputs.drop("inputs_musd"), ["year", "industry_code"]
    )


@model(
    "marts.custom_offshoring",
    grain="One row per year and industry of your own tables: the imported part of its materials.",
    key=["year", "industry_code"],
    columns=[
        "year: Calendar year.",
        "industry_code: The code in your table of materials.",
        *_MEASURES,
        "filled_musd double: The part of broad_musd that rests on predicted benchmark cells.",
    ],
    inputs=custom.INPUTS,
    optional_inputs=[custom.CROSSWALK],
    settings=[DRIVER, NARROW_DIGITS],
    audits=[_share_audit("marts.custom_offshoring")],
)
def custom_offshoring(context: Context) -> pl.DataFrame:
    panel = context.once(_custom_panel)
    codes = [*panel.commodity_codes, *panel.industry_codes]
    digits = context.setting(NARROW_DIGITS) or (2 if max(map(len, codes)) <= 4 else 3)
    groups = {code: code[:digits] for code in codes}
    return _shares(panel, context.setting(DRIVER), groups, panel.materials)


@model(
    "marts.offshoring_regression",
    grain="""One row per classification, design, sample and term of the regressions of imported
        inputs on their drivers, between benchmarks, in logs and without a constant.""",
    key=["classification", "design", "sample", "term"],
    columns=[
        _CLASSIFICATION,
        "design text: levels (equation 1.4), penetration (1.5) or imports (1.5 with imports).",
        "sample text: all, or the two benchmarks compared, such as 2012-2017.",
        "term text: imports, penetration, materials or lagged_level.",
        "estimate double: The elasticity.",
        "std_error double: Its standard error, clustered by commodity-industry pair.",
        "n_obs integer: Pairs, counted once for each interval between benchmarks.",
        "r2 double (fraction): R squared about zero, as there is no constant.",
    ],
    optional_inputs=_PANEL_INPUTS,
    settings=_PANEL_SETTINGS,
)
def offshoring_regression(context: Context) -> pl.DataFrame:
    return _for_each_panel(context, _estimates)


@model(
    "marts.offshoring_backtest",
    grain="""One row per classification, held-out benchmark and method: the errors in predicting
        that benchmark's imported inputs, cell by cell, from the benchmark before it.""",
    key=["classification", "held_out_year", "method"],
    columns=[
        _CLASSIFICATION,
        "held_out_year integer: The benchmark that was left out of the fit and predicted.",
        "method text: imports or penetration (the models), random_walk or random_walk_with_drift.",
        "mean_absolute_error double (log points): Mean absolute error.",
        "root_mean_squared_error double (log points): Root mean squared error.",
        "n_cells integer: Cells scored: the same for every method in a year.",
    ],
    optional_inputs=_PANEL_INPUTS,
    settings=_PANEL_SETTINGS,
)
def offshoring_backtest(context: Context) -> pl.DataFrame:
    return _for_each_panel(
        context,
        lambda panel: map(asdict, backtest(panel)),
        "three benchmark tables of imported inputs, with annual tables for their years",
    )


def _bea_panel(context: Context) -> Panel:
    return bea.bea_panel(context.frame, *map(context.setting, _PANEL_SETTINGS))


def _custom_panel(context: Context) -> Panel:
    return custom.custom_panel(context.frame)


def _for_each_panel(
    context: Context, records: Callable[[Panel], Iterable[Record]], needs: str = _TWO_BENCHMARKS
) -> pl.DataFrame:
    sources = {"bea": (bea.INPUTS, _bea_panel), "custom": (custom.INPUTS, _custom_panel)}
    rows = [
        {"classification": classification, **record}
        for classification, (inputs, read) in sources.items()
        if all(map(context.has, inputs))
        for record in records(context.once(read))
    ]
    if not rows:
        raise NotBuilt(needs)
    return pl.DataFrame(rows)


def _estimates(panel: Panel) -> Iterator[Record]:
    samples: dict[str, Sequence[int]] = {"all": panel.benchmark_years}
    samples |= {f"{start}-{end}": (start, end) for start, end in pairwise(panel.benchmark_years)}
    for design, driver in _DRIVER_OF_DESIGN.items():
        for sample, benchmarks in samples.items():
            fit = growth_regression(panel, driver, benchmarks, in_levels=design == "levels")
            if fit is None:
                continue
            for term, estimate in fit.estimates.items():
                yield {
                    "design": design,
                    "sample": sample,
                    "term": term,
                    "estimate": estimate,
                    "std_error": fit.std_errors[term],
                    "n_obs": fit.n_obs,
                    "r2": fit.r2,
                }


def _shares(
    panel: Panel, driver: str, groups: Mapping[str, str | None], inputs: Array
) -> pl.DataFrame:
    """`groups` gives each code's group, if it has one; `inputs` has shape (T, I)."""
    rule = growth_rule(panel, driver, panel.benchmark_years)
    if rule is None:
        raise NotBuilt(_TWO_BENCHMARKS)
    selling = np.array([groups[code] or "" for code in panel.commodity_codes])[panel.commodity]
    buying = np.array([groups[code] or "" for code in panel.industry_codes])[panel.industry]
    years = industry_sums(panel, rule, (selling == buying) & (buying != ""))
    sums = pl.concat(
        pl.DataFrame(
            {
                "year": each.year,
                "industry_code": panel.industry_codes,
                "broad_musd": each.broad,
                "narrow_musd": each.narrow,
                "filled_musd": each.filled,
                "undriven_musd": each.undriven,
                "inputs_musd": np.nan_to_num(total),
            }
        )
        for each, total in zip(years, inputs, strict=True)
    )
    return sums.filter(pl.col("inputs_musd") > 0).with_columns(
        is_benchmark=pl.col("year").is_in(panel.benchmark_years),
        broad_share=pl.col("broad_musd") / pl.col("inputs_musd"),
        narrow_share=pl.col("narrow_musd") / pl.col("inputs_musd"),
    )
