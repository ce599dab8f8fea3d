"""Cagan's constrained regression, on whichever industry price series are present."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from analytics.arrays import log_change
from analytics.lags.estimation import FEWEST_PERIODS, LagFit, fit_lags
from analytics.lags.series import (
    CostSeries,
    PriceMatch,
    annual_series,
    quarter_number,
    quarterly_means,
    quarterly_series,
)
from analytics.leontief import Array, ratio
from analytics.models.reading.accounts import INPUTS, Accounts
from analytics.sensitivity import market_shares
from transforms.model import Context, NotBuilt, model
from transforms.settings.lags import PRODUCER_WEIGHTS, USE_ESTIMATES

_NBER = "raw.nber_industry"
_PRODUCER_INPUTS = ("staging.producer_price", "core.commodity_naics", *INPUTS)
_EARNINGS = "staging.supplier_earnings"
# Three quarters, as in the paper; in annual data they reach no further than the next year.
_N_LAGS = {"quarter": 3, "year": 2}
_MIN_COVERAGE = 0.5
_FEWEST_POOLED = 10
# The series that price a whole industry: its own, or else that of its primary products (P).
_INDUSTRY_PRICES = """
    select rtrim(series_id[4:9], '-') as naics_code, month, value
    from staging.producer_price
    where series_id[10:] in (series_id[4:9], series_id[4:9] || 'P')
        and regexp_full_match(naics_code, '[0-9]+')
    qualify series_id = min(series_id) over (partition by naics_code)
"""


class _Producer(NamedTuple):
    series: CostSeries
    wage_costs: Array  # zeros where earnings are left to the constant
    has_wages: bool
    fit: LagFit


@model(
    "marts.lag_estimate",
    grain="""One row per source, producer and lag: the part of a change in materials costs that
        reaches the producer's price that many periods later. A producer's weights sum to 1.""",
    key=["source", "code", "lag"],
    columns=[
        "source text: bls_ppi, nber_naics or nber_sic.",
        "code text: BEA detail commodity for bls_ppi; otherwise NBER's NAICS or SIC industry.",
        "commodity_name null",
        "period text: quarter or year: the unit of the lag.",
        "lag integer (periods): 0 is the period of the cost change.",
        "weight double (fraction): The estimate. Nothing keeps it between 0 and 1.",
        "std_error double: Its standard error.",
        "n_obs integer: Periods in the regression.",
        "covered_share double (fraction): The part of the producer's materials that has a price.",
        "has_wages boolean: Whether earnings were in the regression, or left to its constant.",
        """is_usable boolean: Whether scenarios may use it: quarterly, with prices for half the
            materials and no negative weight.""",
    ],
    optional_inputs=[_NBER, _EARNINGS, *_PRODUCER_INPUTS],
)
def lag_estimate(context: Context) -> pl.DataFrame:
    rows: list[dict[str, object]] = []
    for (classification,), file in _latest_nber_files(context).group_by("classification"):
        rows += _estimates(f"nber_{classification}", "year", _fitted(annual_series(file), "year"))
    if all(map(context.has, _PRODUCER_INPUTS)):
        rows += _estimates("bls_ppi", "quarter", context.once(_quarterly_fits))
    if not rows:
        raise NotBuilt(
            "the NBER-CES Manufacturing Industry Database, or BLS producer prices of a good and "
            f"its materials, for at least {FEWEST_PERIODS} periods"
        )
    names = context.frame(
        "select 'bls_ppi' as source, commodity_code as code, commodity_name from core.commodity"
    )
    return (
        pl.DataFrame(rows)
        .join(names, ["source", "code"], "left")
        .with_columns(
            is_usable=(pl.col("period") == "quarter")
            & (pl.col("covered_share") >= _MIN_COVERAGE)
            & (pl.col("weight").min().over("source", "code") >= 0)
        )
    )


@model(
    "marts.pooled_lag_estimate",
    grain="""One row per lag: the part of a change in materials costs that reaches producers' prices
        that many quarters later, from one regression on all producers with prices for half their
        materials. The weights sum to 1.""",
    key=["lag"],
    columns=[
        "lag integer (quarters): 0 is the quarter of the cost change.",
        "weight double (fraction): The estimate. Nothing keeps it between 0 and 1.",
        "std_error double: Its standard error, clustered by quarter.",
        "n_obs integer: Producers times quarters in the regression.",
        "n_producers integer: Commodities in the regression.",
        f"""is_used boolean: Whether producers without a usable estimate take it. That needs
            {_FEWEST_POOLED} producers, no negative weight, lags.use_estimates, and
            lags.producer_weights left at its default.""",
    ],
    inputs=_PRODUCER_INPUTS,
    optional_inputs=[_EARNINGS],
    settings=[PRODUCER_WEIGHTS, USE_ESTIMATES],
)
def pooled_lag_estimate(context: Context) -> pl.DataFrame:
    producers = [
        each for each in context.once(_quarterly_fits) if each.series.covered_share >= _MIN_COVERAGE
    ]
    fit = _pooled(producers) if len(producers) > 1 else None
    if fit is None:
        raise NotBuilt(
            "BLS's producer prices of several goods and their materials "
            "(download.producer_prices = true)"
        )
    is_sound = len(producers) >= _FEWEST_POOLED and bool(fit.weights.min() >= 0)
    is_wanted = context.setting(PRODUCER_WEIGHTS) == PRODUCER_WEIGHTS.default
    return (
        pl.DataFrame({"weight": fit.weights, "std_error": fit.std_errors})
        .with_row_index("lag")
        .with_columns(
            n_obs=fit.n_obs,
            n_producers=len(producers),
            is_used=is_sound and is_wanted and context.setting(USE_ESTIMATES),
        )
    )


def _pooled(producers: list[_Producer]) -> LagFit | None:
    """Weighted by the inverse of each one's residual variance, or volatile prices would decide."""
    prices, costs, wage_costs = np.stack(
        [
            np.array([each.series.prices, each.series.costs, each.wage_costs])
            / each.fit.residual_size
            for each in producers
        ],
        axis=1,
    )
    return fit_lags(prices, costs, wage_costs, _N_LAGS["quarter"])


def _quarterly_fits(context: Context) -> list[_Producer]:
    return list(_fitted(_producer_series(context), "quarter"))


def _fitted(series: Iterable[CostSeries], period: str) -> Iterator[_Producer]:
    """With earnings where they leave enough periods, and otherwise without."""
    for each in series:
        for has_wages, wages in ((True, each.wage_costs), (False, np.zeros_like(each.costs))):
            if wages is not None and (
                fit := fit_lags(each.prices, each.costs, wages, _N_LAGS[period])
            ):
                yield _Producer(each, wages, has_wages, fit)
                break


def _estimates(
    source: str, period: str, producers: Iterable[_Producer]
) -> Iterator[dict[str, object]]:
    for series, _, has_wages, fit in producers:
        for lag, (weight, std_error) in enumerate(zip(fit.weights, fit.std_errors, strict=True)):
            yield {
                "source": source,
                "code": series.code,
                "period": period,
                "lag": lag,
                "weight": weight,
                "std_error": std_error,
                "n_obs": fit.n_obs,
                "covered_share": float(series.covered_share),
                "has_wages": has_wages,
            }


def _latest_nber_files(context: Context) -> pl.DataFrame:
    return context.frame(
        """select * from raw.nber_industry
        where source_file in (
            select source_file from raw.nber_industry
            group by classification, source_file
            qualify row_number() over (
                partition by classification order by max(year) desc, count(*) desc, source_file
            ) = 1
        )"""
    )


def _producer_series(context: Context) -> Iterator[CostSeries]:
    """Cost shares are those of the input-output year nearest to the last price."""
    months = context.frame(_INDUSTRY_PRICES)
    if months.is_empty():
        return
    quarters = months.select(quarter_number(pl.col("month"))).to_series()
    span, series = range(min(quarters), max(quarters) + 1), sorted(set(months["naics_code"]))
    accounts = Accounts.read(context.frame)
    economy = accounts.economy(min(accounts.years, key=lambda year: abs(year - span[-1] // 4)))
    codes = accounts.commodities["commodity_code"].to_list()
    is_goods = accounts.commodities["is_goods"].to_numpy()
    per_dollar = ratio(np.ones(1), economy.output)[:, None] * market_shares(economy)
    materials = np.maximum(economy.use @ per_dollar, 0) * np.outer(is_goods, is_goods)

    naics = dict(
        context.frame(
            "select commodity_code, list(naics_code) from core.commodity_naics group by all"
        ).iter_rows()
    )
    # The change over four quarters, at a quarterly rate.
    earnings = context.frame(
        """select supplier, month, ln(1 + change_12m_pct / 100) / 4 as value
        from staging.supplier_earnings"""
    )
    wage_shares = economy.wages @ per_dollar
    wage_costs = wage_shares[:, None] * quarterly_means(earnings, "supplier", codes, span)
    yield from quarterly_series(
        log_change(quarterly_means(months, "naics_code", series, span)).T,
        PriceMatch.of([naics.get(code, []) for code in codes], series),
        codes,
        materials,
        dict(zip(codes, wage_costs, strict=True)),
    )
