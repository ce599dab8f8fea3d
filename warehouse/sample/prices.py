"""The sample's monthly prices and earnings, generated from a known truth.

Import prices follow one common factor. A tenth of that factor's change reaches core inflation a
month later. Each category's price rises by `PASS_THROUGH` times its predicted effect of the 2018
tariffs, under constant-percent markups, in the month in which each tariff starts. It does
the same with the duties collected in 2025, as they come through the lags.
"""

from datetime import date

import numpy as np

from analytics.arrays import calendar, lagged
from analytics.leontief import Array
from transforms.series_codes import (
    CATEGORY_PRICES,
    CORE_PRICES,
    HEADLINE_PRICES,
    IMPORTS_LESS_FOOD_AND_FUELS,
    SERVICE_GROUP_PRICES,
)
from warehouse.sample.economy import Sample
from warehouse.sample.tariff_effects import (
    SUMMARY_LINES,
    effects_of_2018_tariffs,
    effects_of_2025_duties,
)

PASS_THROUGH = 1.0
IMPORT_PRICE_EFFECT = 0.1
MONTHS = calendar(date(2005, 12, 1), date(2025, 12, 1))

# As in BLS's list, no NAICS series covers shoes (316) or furniture (337).
_NAICS = (111, 211, 311, 315, 324, 325, 3254, 33, 331, 334, 3341, 3344, 3352, 3361, 3363, 3399)
_END_USES = ("", "1", "4", "400", "41000")
CES_INDUSTRIES = {
    "05000000": ("-", "Total private"),
    "31000000": ("-", "Durable goods"),
    "31336001": ("3361,2,3", "Motor vehicles and parts"),
    "32000000": ("-", "Nondurable goods"),
    "41420000": ("42", "Wholesale trade"),
    "42000000": ("-", "Retail trade"),
    "43000000": ("-", "Transportation and warehousing"),
    "55000000": ("-", "Financial activities"),
    "65000000": ("-", "Private education and health services"),
    "65622000": ("622", "Hospitals"),
}


def import_prices(sample: Sample) -> dict[str, Array]:
    """Levels by series over MONTHS, with the holes that BLS's have: NaN where there is none."""
    factor = _import_factor(sample)
    names = [f"EIUIZ{code}" for code in (*_NAICS, 33993)] + [f"EIUIR{code}" for code in _END_USES]
    series = {name: _levels(factor + _noise(sample, name, 0.2)) for name in names}
    series[IMPORTS_LESS_FOOD_AND_FUELS] = _levels(factor + _noise(sample, "trade weights", 0.5))
    year, month = MONTHS.dt.year().to_numpy(), MONTHS.dt.month().to_numpy()
    series["EIUIZ33993"][year < 2025] = np.nan
    series["EIUIZ111"][(year < 2008) & (month % 3 != 0)] = np.nan
    for levels in series.values():
        levels[(year == 2025) & (month == 10)] = np.nan
    return series


def consumer_prices(sample: Sample) -> dict[str, Array]:
    imported = IMPORT_PRICE_EFFECT * lagged(_import_factor(sample), 1, fill=0)
    core = 0.17 + imported + _noise(sample, "core", 0.03)
    series = {
        CORE_PRICES: _levels(core),
        HEADLINE_PRICES: _levels(core + _noise(sample, "food and energy", 0.1)),
    }
    predicted = effects_of_2018_tariffs(sample, MONTHS) + effects_of_2025_duties(sample, MONTHS)
    tariffs = np.exp(PASS_THROUGH * predicted / 100)
    for line, effect in zip(SUMMARY_LINES, tariffs, strict=True):
        name = str(CATEGORY_PRICES[line])
        trend = sample.random(f"trend of {name}").normal(0, 0.08)
        series[name] = _levels(core + trend) * effect * np.exp(_noise(sample, name, 0.03) / 100)
    for name, lines in SERVICE_GROUP_PRICES.items():
        if members := [
            series[str(CATEGORY_PRICES[each])] for each in lines if each in SUMMARY_LINES
        ]:
            series[name] = np.exp(np.log(members).mean(axis=0))
    return series


def hourly_earnings(sample: Sample) -> dict[str, Array]:
    """They have no effect on the sample's prices."""
    return {
        f"CES{industry}03": _levels(0.25 + _noise(sample, industry, 0.15)) / 5
        for industry in CES_INDUSTRIES
    }


def _import_factor(sample: Sample) -> Array:
    return 0.1 + _noise(sample, "import prices", 0.6)


def _noise(sample: Sample, purpose: str, size: float) -> Array:
    return sample.random(f"monthly {purpose}").normal(0, size, len(MONTHS))


def _levels(changes_pct: Array) -> Array:
    return 100 * np.exp((np.cumsum(changes_pct) - changes_pct[0]) / 100)
