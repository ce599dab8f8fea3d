"""The effects of the 2018 tariffs and the 2025 duties on the sample's categories.

Its prices follow them. They are worked out from the sample's own tables, apart from the warehouse
and its scenarios.
"""

from datetime import date

import numpy as np
import polars as pl

from analytics.lags.path import Lags, arrived_by_month
from analytics.leontief import Array, ratio
from analytics.sensitivity import Economy, price_system, sensitivity
from transforms.settings.lags import RETAIL_WEIGHTS
from warehouse.sample.catalogue import (
    CATEGORIES,
    COMMODITIES,
    INDUSTRIES,
    PARTNERS,
    PRODUCTS,
)
from warehouse.sample.economy import Sample
from warehouse.sample.writers.duties import DUTY_MONTHS, monthly_duties
from warehouse.sample.writers.industry_prices import IS_GOODS, QUARTERLY_WEIGHTS
from warehouse.sample.writers.lists import SECTION_301

SUMMARY_LINES = sorted({category.summary_line for category in CATEGORIES})
_YEAR = 2017
_CARS = ("336111", "336112")


def effects_of_2018_tariffs(sample: Sample, months: pl.Series) -> Array:
    """Summary categories by months: the effect of the tariffs in force, in percent."""
    economy = _economy(sample, _YEAR)
    by_detail = sensitivity(price_system(economy, "constant_percent")).total
    trade = sample.trade(_YEAR)
    iso_of = {partner.code: partner.iso for partner in PARTNERS}
    rates = np.zeros((trade.height, len(months)))
    for row, (country, hts) in enumerate(trade.select("country_code", "hts_code").rows()):
        for start, rate in _tariffs(iso_of[country], hts):
            rates[row] += rate * (months.to_numpy() >= np.datetime64(date(_YEAR + 1, start, 1)))
    dollars = _in_pool(trade) * trade["value_usd"].to_numpy()
    border = ratio(dollars, dollars.sum(axis=1, keepdims=True)) @ rates
    return 100 * (by_detail @ _summary_weights(economy)).T @ border


def effects_of_2025_duties(sample: Sample, months: pl.Series) -> Array:
    """The same for the part of the duties collected that has come through the planted lags."""
    trade = monthly_duties(sample)
    in_month = np.equal.outer(trade["month"].to_numpy(), DUTY_MONTHS.to_numpy())
    duties, values = (
        _in_pool(trade) * trade[name].to_numpy() @ in_month.astype(float)
        for name in ("duty_usd", "value_usd")
    )
    base = ratio(duties[:, :12].sum(axis=1), values[:, :12].sum(axis=1))
    border = ratio(duties, values)[:, 12:].T - base
    economy = _economy(sample, sample.years[-1])
    retail = np.where(IS_GOODS[:, None], RETAIL_WEIGHTS.default, [1, 0, 0])
    lags = Lags(np.tile(QUARTERLY_WEIGHTS, (len(COMMODITIES), 1)), retail)
    arrived = arrived_by_month(price_system(economy, "constant_percent"), lags, border)
    effects = np.zeros((len(SUMMARY_LINES), len(months)))
    effects[:, months.is_in(DUTY_MONTHS[12:].implode())] = (arrived @ _summary_weights(economy)).T
    return 100 * effects


def _summary_weights(economy: Economy) -> Array:
    """Detail categories by summary ones."""
    lines = [category.summary_line for category in CATEGORIES]
    spending = np.equal.outer(lines, SUMMARY_LINES) * economy.spending[:, None]
    return ratio(spending, spending.sum(axis=0))


def _in_pool(trade: pl.DataFrame) -> Array:
    """Commodities by rows of trade: 1 where the row counts towards the commodity's rate."""
    commodity_of = {product.hts: product.commodity for product in PRODUCTS}
    traded = trade["hts_code"].replace_strict(commodity_of).to_numpy()
    pools = [_CARS if each.code in _CARS else (each.code,) for each in COMMODITIES]
    return np.array([np.isin(traded, pool) for pool in pools], dtype=float)


def _tariffs(country: str, hts: str) -> list[tuple[int, float]]:
    """The month of 2018 in which each tariff on an import starts, and its rate."""
    metals_from = 6 if country in ("CA", "MX", "DE", "FR", "GB") else 3
    tariffs = [
        (2, 0.2, hts.startswith("845020") and country != "CA"),
        (2, 0.3, hts.startswith("85414060")),
        (
            metals_from,
            0.25,
            hts[:4] in ("7208", "7210") and country not in ("AR", "AU", "BR", "KR"),
        ),
        (metals_from, 0.1, hts.startswith("7601") and country not in ("AR", "AU")),
        *(
            (month, rate, country == "CN" and hts.startswith(SECTION_301[name]))
            for name, month, rate in (("1", 7, 0.25), ("2", 8, 0.25), ("3", 9, 0.1))
        ),
    ]
    return [(month, rate) for month, rate, applies in tariffs if applies]


def _economy(sample: Sample, year: int) -> Economy:
    tables, rows, columns = sample.tables(year), len(COMMODITIES), len(INDUSTRIES)
    consumed, imported = tables.use[:rows, columns], tables.imports[:, columns]
    earners = [[each.sector == sector for each in INDUSTRIES] for sector in ("48TW", "42", "44RT")]
    return Economy(
        use=tables.use[:rows, :columns],
        imported_use=tables.imports[:, :columns],
        make=tables.make,
        wages=tables.use[rows, :columns],
        value_added=tables.use[rows:, :columns].sum(axis=0),
        import_share=np.clip(ratio(imported, consumed), 0, 1),
        bridge=tables.bridge[0],
        margins=tables.bridge[1:].sum(axis=1),
        earns_margin=np.array(earners, dtype=float),
    )
