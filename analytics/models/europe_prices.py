"""The HICP at constant tax rates, with the gaps in Eurostat's series imputed (section A.1)."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import polars as pl

from analytics.arrays import calendar
from analytics.europe.coicop import ALL_ITEMS, COICOP_FILE, coicop_classes
from analytics.europe.columns import COICOP_CODE, COICOP_NAME, COUNTRY, COUNTRY_NAME, country_name
from analytics.europe.constant_tax import chained_index, impute_tax_factor, vat_factor
from analytics.europe.sources import Basket, pool_files
from analytics.leontief import Array
from analytics.models.reading.europe import read_baskets
from transforms.errors import InputError
from transforms.model import Context, NotBuilt, model

_NEEDS = "the HICP (prc_hicp_midx) and the HICP at constant tax rates (prc_hicp_cind) of a country"


@model(
    "marts.constant_tax_hicp",
    grain="""One row per European country, COICOP class and month with a price. CP00, all items, is
        chained from the classes and starts at 100 in a December.""",
    key=["country", "coicop_code", "month"],
    columns=[
        COUNTRY,
        COUNTRY_NAME,
        COICOP_CODE,
        COICOP_NAME,
        "month",
        "retail_index double: The HICP, taxes included.",
        "constant_tax_index double null: The HICP at constant tax rates; null if unknown.",
        "tax_factor double null: Retail over constant-tax index, the paper's 1 + tau.",
        "tax_source text: published, main_category, vat_rate, aggregated or missing.",
    ],
    inputs=["raw.hicp"],
    files=[COICOP_FILE],
)
def constant_tax_hicp(context: Context) -> pl.DataFrame:
    rows = context.frame(
        """
        select * from raw.hicp
        where measure <> 'weight' and country in (
            select country from raw.hicp where value is not null group by country
            having bool_or(measure = 'index') and bool_or(measure in ('constant_tax', 'vat_rate'))
        )
        """
    )
    if rows.is_empty():
        raise NotBuilt(_NEEDS)
    rows = pool_files(rows, ["country", "measure", "unit", "coicop_code", "month"])
    baskets = read_baskets(context)
    frames = (_country(_in_one_base(each), baskets) for each in rows.partition_by("country"))
    names = dict(coicop_classes().select("coicop_code", "coicop_name").iter_rows())
    return (
        pl.concat(frames)
        .fill_nan(None)
        .drop_nulls("retail_index")
        .with_columns(
            country_name=country_name("country"),
            coicop_name=pl.col("coicop_code").replace(names | {ALL_ITEMS: "All items"}),
            constant_tax_index=pl.col("retail_index") / pl.col("tax_factor"),
        )
    )


def _in_one_base(rows: pl.DataFrame) -> pl.DataFrame:
    """Eurostat gives each index in several base years. Take the fullest that both indices have."""
    is_shared = pl.col("measure").n_unique().over("unit") > 1
    bases = (
        rows.group_by("measure", "unit")
        .len()
        .sort(is_shared, pl.col("len").sum().over("unit"), "unit", descending=True)
        .unique("measure", keep="first")
    )
    rows = rows.join(bases, on=["measure", "unit"], how="semi")
    stated = rows.filter(pl.col("measure") != "vat_rate", pl.col("unit") != "")
    if stated["unit"].n_unique() > 1:
        raise InputError(
            " and ".join(stated["source_file"].unique().sort()),
            "the HICP and the HICP at constant tax rates share no base year, so their ratio is no "
            f"tax factor (units {', '.join(stated['unit'].unique().sort())}).",
            "Download both in one unit, such as I15.",
            place=rows["country"][0],
        )
    return rows


def _country(rows: pl.DataFrame, baskets: Sequence[Basket]) -> pl.DataFrame:
    country, years = rows["country"][0], rows["month"].dt.year().to_numpy()
    first, last = int(years.min()), int(years.max())
    months = calendar(date(first, 1, 1), date(last, 12, 1))
    missing = np.full(len(months), np.nan)
    series: dict[tuple[str, str], Array] = {}
    for (measure, code), each in rows.group_by("measure", "coicop_code"):
        series[measure, code] = missing.copy()
        series[measure, code][months.search_sorted(each["month"])] = each["value"]

    def published_factor(code: str) -> Array:
        return series.get(("index", code), missing) / series.get(("constant_tax", code), missing)

    codes, retail, factors, origins = [], [], [], []
    for code, main_category in coicop_classes().select("coicop_code", "main_category").iter_rows():
        published = published_factor(code)
        from_main = impute_tax_factor(published, published_factor(main_category))
        factor = impute_tax_factor(from_main, vat_factor(_vat_rates(series, code, missing)))
        stages = [~np.isnan(stage) for stage in (published, from_main, factor)]
        codes.append(code)
        retail.append(series.get(("index", code), missing))
        factors.append(factor)
        origins.append(np.select(stages, ["published", "main_category", "vat_rate"], "missing"))

    weights = np.zeros((len(codes), last - first + 1))
    for basket in baskets:
        if basket.country == country and first <= basket.year <= last:
            weights[:, basket.year - first] = basket.weights
    all_retail, all_factor = _all_items(np.array(retail), np.array(factors), weights)
    return pl.DataFrame(
        {
            "country": country,
            "coicop_code": np.repeat([*codes, ALL_ITEMS], len(months)),
            "month": pl.concat([months] * (len(codes) + 1)),
            "retail_index": np.concatenate([*retail, all_retail]),
            "tax_factor": np.concatenate([*factors, all_factor]),
            "tax_source": np.concatenate([*origins, np.full(len(months), "aggregated")]),
        }
    )


def _vat_rates(series: dict[tuple[str, str], Array], code: str, missing: Array) -> Array:
    """The rates of the class itself or, failing that, of the narrowest group that holds it."""
    groups = [code[:length] for length in range(len(code), 3, -1)] + [ALL_ITEMS]
    given = (series["vat_rate", group] for group in groups if ("vat_rate", group) in series)
    return next(given, missing)


def _all_items(retail: Array, factors: Array, weights: Array) -> tuple[Array, Array]:
    """Both indices are chained over the same months, so that their ratio is a tax factor."""
    retail = np.where(np.isnan(factors), np.nan, retail)
    index = chained_index(retail, weights)
    return index, index / chained_index(retail / factors, weights)
