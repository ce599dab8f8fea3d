"""The sample's NBER-CES file and producer price workbooks, with known lags planted in them."""

import calendar
from itertools import islice
from pathlib import Path

import numpy as np

from analytics.lags.recursion import price_changes
from analytics.leontief import Array
from warehouse.sample.catalogue import COMMODITIES, INDUSTRIES
from warehouse.sample.economy import Sample
from warehouse.sample.saving import save_csv, save_workbook

ANNUAL_WEIGHTS = (0.8, 0.2)
QUARTERLY_WEIGHTS = (0.2, 0.5, 0.3)
FOLLOWERS = (
    "211000", "332200", "335220", "337122", "339930", "311810", "315000", "316000", "324110",
    "325412", "325610",
)  # fmt: skip
"""The commodities whose prices follow their materials' with those weights."""

IS_GOODS = np.array([each.sector in ("11", "21", "31ND", "33DG", "Used") for each in COMMODITIES])
# The other goods' prices move as one, and have a series only for their whole subsector.
_LEADERS = ("111", "331", "334", "336")
_YEARS = range(2004, 2024)
_MATERIALS_SHARE, _WAGE_SHARE = 0.55, 0.2


def write(sample: Sample, folder: Path) -> None:
    save_csv(folder / "industry" / "nber_ces.csv", _nber_rows(sample))
    random = sample.random("producer prices")
    costs = random.normal(0.005, 0.03, 4 * len(_YEARS))
    noise = random.normal(0.001, 0.0003, (len(FOLLOWERS), len(costs)))
    naics = {each.code: each.naics for each in COMMODITIES}
    changes = {code.ljust(6, "-"): costs for code in _LEADERS} | {"OMFG--": 0.4 * costs}
    for code, prices in zip(FOLLOWERS, _followers_prices(sample, costs) + noise, strict=True):
        changes[naics[code].ljust(6, "-")] = prices
    save_workbook(
        folder / "industry" / "producer_prices.xlsx",
        {code: _series_report(code, each) for code, each in changes.items()},
    )


def _lagged(changes: Array, weights: tuple[float, ...]) -> Array:
    return np.convolve(changes, weights)[: len(changes)]


def _followers_prices(sample: Sample, leaders: Array) -> Array:
    """Followers by quarters. They buy from the leaders and from each other."""
    codes, use = [each.code for each in COMMODITIES], sample.tables(sample.years[-1]).use
    use = use[:, [[each.code for each in INDUSTRIES].index(code) for code in FOLLOWERS]]
    materials = (use[: len(codes)] * IS_GOODS[:, None] / use.sum(axis=0)).T
    # A producer's own product and scrap have no input price: they move as its other materials do.
    priced = materials * [[each not in (own, "S00401") for each in codes] for own in FOLLOWERS]
    priced *= (materials.sum(axis=1) / priced.sum(axis=1))[:, None]
    among = priced[:, [codes.index(code) for code in FOLLOWERS]]
    costs = (priced.sum(axis=1) - among.sum(axis=1))[:, None] * leaders[:, None, None]
    weights = np.tile(QUARTERLY_WEIGHTS, (len(FOLLOWERS), 1))
    return np.hstack(list(islice(price_changes(among, weights, costs), len(leaders))))


def _series_report(industry: str, changes: Array) -> list[list[object]]:
    levels = np.repeat(100 * np.exp(changes.cumsum()), 3).round(3).reshape(len(_YEARS), 12)
    return [
        ["PPI Industry Data (SYNTHETIC)"],
        ["Original Data Value"],
        [],
        ["Series Id:", f"PCU{industry}{industry}"],
        [],
        ["Year", *calendar.month_abbr[1:]],
        *([year, *row] for year, row in zip(_YEARS, levels.tolist(), strict=True)),
    ]


def _nber_rows(sample: Sample) -> list[list[object]]:
    random, years = sample.random("nber"), range(1958, 2012)
    rows: list[list[object]] = [
        ["naics", "year", "pay", "prodh", "prodw", "vship", "matcost", "piship", "pimat"]
    ]
    for code in ("311812", "331110", "336111"):
        costs, wages, noise = random.normal(0.02, [[0.06], [0.01], [0.001]], (3, len(years)))
        prices = _MATERIALS_SHARE * _lagged(costs, ANNUAL_WEIGHTS) + _WAGE_SHARE * wages + noise
        price, cost, wage = np.exp(np.cumsum([prices, costs, wages], axis=1))
        shipments, hours = 1000 * price, np.full(len(years), 20.0)
        values = np.column_stack(
            [
                _WAGE_SHARE * shipments,
                hours,
                5 * wage * hours,
                shipments,
                _MATERIALS_SHARE * shipments,
                price,
                cost,
            ]
        )
        rows += [
            [code, year, *row] for year, row in zip(years, values.round(4).tolist(), strict=True)
        ]
    return rows
