"""The sample's Consumer Expenditure table by income quintile, laid out as BLS's is."""

from pathlib import Path

import numpy as np

from analytics.leontief import Array
from warehouse.sample.catalogue import CATEGORIES
from warehouse.sample.economy import Sample
from warehouse.sample.saving import save_workbook

_GROUPS = [f"{each}\n20\npercent" for each in ("Lowest", "Second", "Third", "Fourth", "Highest")]
_THOUSANDS = np.array([2810, 2790, 2800, 2805, 2795])
_INCOME = np.array([17_000, 43_000, 74_000, 121_000, 264_000])
_PEOPLE = np.array([1.6, 2.1, 2.5, 2.9, 3.2])
_REPORTED = 0.6  # of what the national accounts count
_RENTAL_VALUE = "Estimated monthly rental value of owned home"
_LINES = {
    "Bakery products": [78],
    "Fresh fruits": [91],
    "Food away from home": [243],
    "Electricity": [170],
    "Cellular phone service": [285],
    "Laundry and cleaning products": [132],
    "Furniture": [25],
    "Major appliances": [30],
    "Miscellaneous household equipment": [36, 49, 70, 71],
    "Men and boys": [107],
    "Women and girls": [106],
    "Footwear": [112],
    "Cars and trucks, new": [7, 9],
    "Cars and trucks, used": [13],
    "Gasoline and other fuels": [115],
    "Maintenance and repairs": [22, 192],
    "Public and other transportation": [207, 335],
    "Healthcare": [174, 184, 185],
    "Drugs": [122],
    "Toys, hobbies, and playground equipment": [127],
    "Miscellaneous": [299],
    _RENTAL_VALUE: [162],
}


def write(sample: Sample, folder: Path) -> None:
    year = sample.years[-1]
    spending_musd = sample.tables(year).bridge.sum(axis=(0, 1))
    by_line = dict(zip((each.line for each in CATEGORIES), spending_musd, strict=True))
    elasticities = sample.random("households").uniform(0.25, 0.75, len(_LINES))
    means = {}
    for (item, lines), elasticity in zip(_LINES.items(), elasticities, strict=True):
        thousands_usd = 1000 * _REPORTED * sum(by_line[line] for line in lines)
        means[item] = thousands_usd * _INCOME**elasticity / (_THOUSANDS @ _INCOME**elasticity)
    total = np.sum(list(means.values()), axis=0)
    means[_RENTAL_VALUE] /= 12

    title = "Quintiles of income before taxes: SYNTHETIC annual expenditure means"
    sheet: list[list[object]] = [
        [f"Table 1101. {title}, in the layout of the Consumer Expenditure Surveys, {year}"],
        [],
        ["Item", "All\nconsumer\nunits", *_GROUPS],
        ["Number of consumer units (in thousands) a/", _THOUSANDS.sum(), *_THOUSANDS],
        ["Income before taxes"],
        ["Mean", *_with_average(_INCOME)],
        ["People", *_with_average(_PEOPLE, 1)],
    ]
    for item, values in {"Average annual expenditures": total, **means}.items():
        sheet += [[item], ["Mean", *_with_average(values)], ["SE", *_with_average(values / 30, 2)]]
    sheet.append(["a Data are rounded to the nearest thousands."])
    save_workbook(folder / "bls" / f"cu-income-quintiles-{year}.xlsx", {"Table 1101": sheet})


def _with_average(values: Array, decimals: int = 0) -> list[float]:
    return list(np.round([np.average(values, weights=_THOUSANDS), *values], decimals))
