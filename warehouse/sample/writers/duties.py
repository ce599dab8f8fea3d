"""The sample's monthly imports and duties by NAICS, laid out as Census's API gives them."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from analytics.arrays import calendar
from warehouse.sample.catalogue import NAICS_2022, PRODUCTS
from warehouse.sample.economy import Sample
from warehouse.sample.saving import save_csv

DUTY_MONTHS = calendar(date(2024, 1, 1), date(2025, 12, 1))
# The part of each product's rise in duty that is collected in each month of 2025.
_PHASE_IN = (0, 0, 0.2, 0.6, 0.8, 0.8, 0.9, 1, 1, 1, 0.95, 0.9)


def monthly_duties(sample: Sample) -> pl.DataFrame:
    """month, hts_code, value_usd and duty_usd. The months of 2024 add up to that year's trade."""
    year = sample.trade(2024).group_by("hts_code").agg(pl.sum("value_usd", "duty_usd"))
    year = year.sort("hts_code")
    values, duties = year.select("value_usd", "duty_usd").to_numpy().T[:, :, None]
    random = sample.random("monthly duties")
    parts = random.uniform(0.9, 1.1, (len(year), len(DUTY_MONTHS)))
    parts /= parts[:, :12].sum(axis=1, keepdims=True)
    rises = random.uniform(0, 0.2, (len(year), 1)) * np.pad(_PHASE_IN, (12, 0))
    return (
        year.select("hts_code")
        .join(DUTY_MONTHS.to_frame(), how="cross", maintain_order="left_right")
        .with_columns(
            value_usd=(parts * values).round().astype(int).ravel(),
            duty_usd=(parts * (duties + rises * values)).round().astype(int).ravel(),
        )
    )


def write(sample: Sample, folder: Path) -> None:
    naics = {each.hts: NAICS_2022.get(each.naics_2017, each.naics_2017) for each in PRODUCTS}
    rows = (
        monthly_duties(sample)
        .group_by(pl.col("month").dt.strftime("%Y-%m"), pl.col("hts_code").replace_strict(naics))
        .agg(pl.sum("value_usd", "duty_usd"))
        .sort("month", "hts_code")
    )
    header = ("time", "NAICS", "CON_VAL_MO", "CAL_DUT_MO")
    save_csv(folder / "census" / "duties_by_naics.csv", [header, *rows.rows()])
