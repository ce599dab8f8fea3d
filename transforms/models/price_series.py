"""Takes each monthly series, whole, from one of the files that hold it."""

import polars as pl

from transforms.model import Context, Model, model
from transforms.series_codes import (
    CATEGORY_PRICES,
    CORE_PRICES,
    HEADLINE_PRICES,
    SUMMARY_CATEGORY_PRICES,
    SUMMARY_PRICES,
)
from transforms.table import Audit


def _one_file_per_series(
    table: str, what: str, value: str, *audits: Audit, kept: str = ".*", together: str = ""
) -> Model:
    """Files are never spliced, as their releases and bases may differ.

    `kept` and `together` are patterns of series codes. Series that are used `together` come from
    the file that has most of them, so that a newer file with a few does not mix two releases.
    """
    name = table.partition(".")[2]
    longer_or_other = Audit(
        "no_rival_file",
        "Two files hold the same price series. They are never spliced, so months or revisions in "
        "the one passed over are not used. Remove a file to choose.",
        f"""
        with chosen as (
            select series_id, source_file as used,
                min(month) as first_month, max(month) as last_month
            from {table} group by all
        )
        select series_id, used, rival.source_file as passed_over
        from raw.{name} as rival
        inner join chosen using (series_id)
        left join {table} as kept using (series_id, month)
        where rival.source_file != used
        group by series_id, used, passed_over, first_month, last_month
        having min(month) < first_month
            or max(month) > last_month
            or (max(month) = last_month and bool_or(rival.value != kept.value))
        order by all
        """,
        severity="warn",
        remedy="Keep one file with the whole history of the latest release.",
    )

    @model(
        table,
        grain=f"One row per series and month of {what}. Each series comes from one file.",
        key=["series_id", "month"],
        columns=[
            "series_id text: The publisher's code for the series.",
            "month",
            value,
            "source_file",
        ],
        inputs=[f"raw.{name}"],
        audits=[longer_or_other, *audits],
    )
    def rows(_context: Context) -> str:
        return f"""
            with offers as (
                select series_id, source_file, max(month) as last_month, count(*) as n_months,
                    regexp_full_match(series_id, '{together}') as is_together,
                    if(is_together, sum(is_together::integer) over (partition by source_file), 0)
                        as n_together
                from raw.{name}
                group by series_id, source_file
            ),
            chosen as (
                select series_id, source_file
                from offers
                where regexp_full_match(series_id, '{kept}')
                qualify row_number() over (
                    partition by series_id
                    order by n_together desc, last_month desc, n_months desc, source_file desc
                ) = 1
            )
            select series_id, month, value, source_file
            from raw.{name}
            semi join chosen using (series_id, source_file)
        """

    return rows


_INDEX = "value double (index): The price level, on the base that its file uses."
import_price = _one_file_per_series("core.import_price", "BLS's import price indexes", _INDEX)
consumer_price = _one_file_per_series(
    "core.consumer_price",
    "BEA's PCE price indexes",
    _INDEX,
    Audit(
        "no_break_in_base",
        "Headline and core prices move by less than 3% in a month.",
        f"""
        select series_id, month, source_file, value / lag(value) over by_series as ratio
        from core.consumer_price
        where series_id in ('{HEADLINE_PRICES}', '{CORE_PRICES}')
        window by_series as (partition by series_id order by month)
        qualify abs(ratio - 1) >= 0.03 and month = lag(month) over by_series + interval 1 month
        """,
        remedy="The file may join two releases with different bases. Download it again.",
    ),
    kept=SUMMARY_PRICES,
    together=SUMMARY_CATEGORY_PRICES,
)
producer_price = _one_file_per_series("staging.producer_price", "BLS's producer prices", _INDEX)
hourly_earnings = _one_file_per_series(
    "core.hourly_earnings",
    "BLS's average hourly earnings",
    "value double (dollars an hour): Of all employees, seasonally adjusted.",
)


@model(
    "staging.category_price_series",
    grain="One row per summary PCE category, with the code of its price index (model-labelled).",
    key=["summary_line"],
    columns=[
        "summary_line",
        "summary_name",
        "series_id text null: BEA's series code; null where BEA publishes no index.",
        "is_core boolean: False for food and energy.",
        "is_goods boolean: True for goods, false for services.",
    ],
    inputs=["core.category"],
)
def category_price_series(context: Context) -> pl.DataFrame:
    categories = context.frame(
        "select distinct summary_line, summary_name, is_core, is_goods from core.category"
    )
    codes = pl.col("summary_line").replace_strict(CATEGORY_PRICES, return_dtype=pl.String)
    return categories.with_columns(series_id=codes)
