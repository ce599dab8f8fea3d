"""Import shares of European consumption, by product, origin and COICOP class."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from analytics.europe.coicop import COICOP_FILE, coicop_classes
from analytics.europe.columns import COICOP_CODE, COICOP_NAME, COUNTRY, COUNTRY_NAME, country_name
from analytics.europe.cpa import PRODUCTS
from analytics.europe.shares import class_import_shares
from analytics.models.reading.europe import FIGARO, INPUTS, SETTINGS, Country, solve
from transforms.model import Context, NotBuilt, model
from transforms.table import Audit

_CPA_CODE = "cpa_code text: CPA product, one of Eurostat's 64."
_CPA_NAME = "cpa_name text: Short name of the product."
_PRODUCT_COLUMNS = (COUNTRY, COUNTRY_NAME, "year", _CPA_CODE, _CPA_NAME)
_CODES, _NAMES = pl.Series(list(PRODUCTS)), pl.Series(list(PRODUCTS.values()))

_solved_model = partial(
    model, inputs=INPUTS, optional_inputs=[FIGARO], settings=SETTINGS, files=[COICOP_FILE]
)


@_solved_model(
    "core.europe_source",
    grain="One row per European country and year with a use table: what was made of it.",
    key=["country", "year"],
    columns=[
        COUNTRY,
        "year",
        "source_files text: The files of the use table, joined by ' + '.",
        "table_kind text: use, siot (product by product) or siot_industry.",
        "is_used boolean: False if the country is left out in this year; the note says why.",
        "danish_year integer: Year of the Danish table that gave the bridge.",
        """corrections text null: Those made, among real_estate, trade_from_total_use and
            trade_row_divided.""",
        "n_figaro_partners integer null: EU partners whose supply FIGARO gives.",
        "note text null: What was missing or changed.",
    ],
    audits=[
        Audit(
            "every_country_is_used",
            "Every European use table is whole and has basket weights.",
            "select country, year, note from core.europe_source where not is_used",
            "warn",
        )
    ],
)
def europe_source(context: Context) -> pl.DataFrame:
    solution = context.once(solve)
    used = [
        (each.country, each.year, each.use, each.margins.corrections, len(each.origins) - 2)
        for each in solution.countries
    ]
    left_out: list[Any] = [(*each, (), None) for each in solution.left_out]
    rows = [
        {
            "country": country,
            "year": year,
            "source_files": use.files,
            "table_kind": use.kind,
            "is_used": not use.fault,
            "danish_year": solution.danish_year,
            "corrections": ", ".join(corrections) or None,
            "n_figaro_partners": n_partners,
            "note": use.fault or " ".join(use.notes) or None,
        }
        for country, year, use, corrections, n_partners in used + left_out
    ]
    return pl.DataFrame(rows, infer_schema_length=None)


@_solved_model(
    "core.coicop_bridge",
    grain="""One row per country, year, COICOP class and CPA product: the product's share of the
        class's cost at basic prices. Pairs that are zero in both columns have no row.""",
    key=["country", "year", "coicop_code", "cpa_code"],
    columns=[
        COUNTRY,
        "year",
        COICOP_CODE,
        _CPA_CODE,
        "danish_share double (fraction): In the Danish bridge (section A.2.1).",
        "cost_share double (fraction): Adjusted to the country (section A.2.2).",
    ],
)
def coicop_bridge(context: Context) -> pl.DataFrame:
    danish = context.once(solve).danish

    def rows(each: Country) -> dict[str, Any]:
        cells = np.nonzero(danish + each.bridge)
        return {
            "coicop_code": coicop_classes()["coicop_code"][cells[0]],
            "cpa_code": _CODES[cells[1]],
            "danish_share": danish[cells],
            "cost_share": each.bridge[cells],
        }

    return _stack(_countries(context), rows)


@_solved_model(
    "marts.cpa_import_share",
    grain="One row per European country, year and CPA product that households buy.",
    key=["country", "year", "cpa_code"],
    columns=[
        *_PRODUCT_COLUMNS,
        "consumption_share double (fraction): Of household use, after the corrections of A.2.2.",
        "import_share double (fraction): Imported part of household use of the product.",
        "imports_raised boolean: Whether imports were raised to FIGARO's sum over EU partners.",
    ],
)
def cpa_import_share(context: Context) -> pl.DataFrame:
    def rows(each: Country) -> dict[str, Any]:
        return {
            "cpa_code": _CODES,
            "cpa_name": _NAMES,
            "consumption_share": each.margins.shares,
            "import_share": each.import_shares,
            "imports_raised": each.imports_raised,
        }

    return _stack(_countries(context), rows).drop_nans("import_share")


@_solved_model(
    "marts.cpa_origin_share",
    grain="""One row per European country, year, CPA product and origin that supplies it, the
        country itself included (section A.2.3). A product's shares sum to 1.""",
    key=["country", "year", "cpa_code", "origin"],
    columns=[
        *_PRODUCT_COLUMNS,
        "origin text: The country itself, an EU28 partner, or OTHER for the remainder.",
        "origin_name text: Name of the origin.",
        "origin_share double (fraction): Of household use of the product.",
    ],
    inputs=[*INPUTS, FIGARO],
    optional_inputs=[],
)
def cpa_origin_share(context: Context) -> pl.DataFrame:
    def rows(each: Country) -> dict[str, Any]:
        cells = np.nonzero(each.origin_shares > 0)
        return {
            "cpa_code": _CODES[cells[0]],
            "cpa_name": _NAMES[cells[0]],
            "origin": pl.Series(each.origins)[cells[1]],
            "origin_share": each.origin_shares[cells],
        }

    covered = [each for each in _countries(context) if len(each.origins) > 2]
    if not covered:
        raise NotBuilt("FIGARO for a country and year whose use table is in MIO_EUR")
    return _stack(covered, rows).with_columns(origin_name=country_name("origin"))


@_solved_model(
    "marts.coicop_import_share",
    grain="""One row per European country, year and COICOP class: the part of its cost at basic
        prices that pays for imported final products.""",
    key=["country", "year", "coicop_code"],
    columns=[
        COUNTRY,
        COUNTRY_NAME,
        "year",
        COICOP_CODE,
        COICOP_NAME,
        "import_share double (fraction): The inner sum of equation A.2.",
        "basket_weight double (fraction): The class's HICP weight.",
        "weights_stand_in boolean: True if the euro area's weights stand in for the country's.",
        "weights_year integer: Year of the weights, the nearest to be had.",
        """bridge_shift double (fraction): The part of the class's cost that the adjustment moved
            to other products. The larger it is, the less the import share rests on the bridge.""",
    ],
    audits=[
        Audit(
            "classes_add_up_to_products",
            "Weighted by the basket, the classes' import shares equal the products'.",
            """
            with by_class as (
                select country, year, sum(basket_weight * import_share) as over_classes
                from marts.coicop_import_share group by all
            ),
            by_product as (
                select country, year, sum(consumption_share * import_share) as over_products
                from marts.cpa_import_share group by all
            )
            select * from by_class inner join by_product using (country, year)
            where abs(over_classes - over_products) > 1e-8
            """,
        )
    ],
    inputs=[*INPUTS, "marts.cpa_import_share"],
)
def coicop_import_share(context: Context) -> pl.DataFrame:
    danish = context.once(solve).danish

    def rows(each: Country) -> dict[str, Any]:
        return {
            **coicop_classes().select("coicop_code", "coicop_name").to_dict(),
            "import_share": class_import_shares(each.bridge, each.import_shares),
            "basket_weight": each.basket.weights,
            "weights_stand_in": each.basket.country != each.country,
            "weights_year": each.basket.year,
            "bridge_shift": np.abs(each.bridge - danish).sum(axis=1) / 2,
        }

    return _stack(_countries(context), rows).drop_nans("import_share")


@model(
    "marts.coicop_import_summary",
    grain="One row per year and COICOP class: its import share across European countries.",
    key=["year", "coicop_code"],
    columns=[
        "year",
        COICOP_CODE,
        COICOP_NAME,
        "n_countries integer: Countries with a use table in the year.",
        "n_stand_in integer: Those of them for which the euro area's weights stand in.",
        "basket_weight double (fraction): Mean HICP weight.",
        "mean_share double (fraction): Equation A.2, the unweighted mean across countries.",
        "lower_quartile_share double (fraction): 25% quantile across countries.",
        "median_share double (fraction): Median across countries.",
        "upper_quartile_share double (fraction): 75% quantile across countries.",
        "is_high_import boolean: Whether the median is above 10%, as in the paper.",
        "paper_median_share double (fraction): For 2010, in Lambertini and Proebsting's table 2.",
    ],
    inputs=["marts.coicop_import_share"],
    files=[COICOP_FILE],
)
def coicop_import_summary(context: Context) -> pl.DataFrame:
    summary = context.frame(
        """
        select
            year,
            coicop_code,
            count(*) as n_countries,
            count(*) filter (weights_stand_in) as n_stand_in,
            avg(basket_weight) as basket_weight,
            avg(import_share) as mean_share,
            quantile_cont(import_share, 0.25) as lower_quartile_share,
            median(import_share) as median_share,
            quantile_cont(import_share, 0.75) as upper_quartile_share,
            median_share > 0.1 as is_high_import
        from marts.coicop_import_share
        group by year, coicop_code
        """
    )
    return summary.join(coicop_classes(), on="coicop_code")


def _countries(context: Context) -> list[Country]:
    if countries := context.once(solve).countries:
        return countries
    raise NotBuilt("a whole European use table and its weights; see core.europe_source")


def _stack(countries: Iterable[Country], rows: Callable[[Country], dict[str, Any]]) -> pl.DataFrame:
    frames = (
        pl.DataFrame({**rows(each), "country": each.country, "year": each.year})
        for each in countries
    )
    return pl.concat(frames).with_columns(country_name=country_name("country"))
