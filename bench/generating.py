"""Generates new months, and large trade files with the partners and products of a real year."""

import zipfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

_BATCH = 50_000
_AMOUNT_FIELDS = 44
_CON_VAL_YR = 25


def add_month_of_prices(flat_file: Path) -> None:
    """Repeat the latest month of one of BLS's files a month later."""
    rows = [line.split("\t") for line in flat_file.read_text().splitlines()[1:]]
    months = [(int(row[1]), int(row[2][1:]) % 13) for row in rows]
    year, month = max(months)
    following = [str(year + month // 12), f"M{month % 12 + 1:02}"]
    with flat_file.open("a") as file:
        for row, its_month in zip(rows, months, strict=True):
            if its_month == (year, month):
                print(row[0], *following, *row[3:], sep="\t", file=file)


def add_month_of_duties(answer: Path) -> None:
    """The same for a saved answer of Census's API, by NAICS code."""
    rows = pl.read_parquet(answer)
    following = pl.col("time").str.to_date("%Y-%m").dt.offset_by("1mo").dt.strftime("%Y-%m")
    latest = rows.filter(pl.col("time") == pl.col("time").max())
    pl.concat([rows, latest.with_columns(following)]).write_parquet(answer)


def write_annual(trade: pl.DataFrame, folder: Path, years: Iterable[int]) -> None:
    """`trade` has the columns CTY_CODE, I_COMMODITY and value."""
    for year in years:
        rows = trade.select(
            "CTY_CODE", "I_COMMODITY", CON_VAL_YR="value", time=pl.lit(f"{year}-12")
        )
        rows.write_csv(folder / f"annual_{year}.csv")


def write_monthly(trade: pl.DataFrame, folder: Path, years: range, n_rows: int) -> None:
    """About `n_rows` in all. As in real files, the largest flows come every month."""
    random = np.random.default_rng(0)
    share_active = n_rows / (12 * len(years) * len(trade))
    size_rank = trade["value"].rank("ordinal").to_numpy() / len(trade)
    chance = np.clip(size_rank + share_active - 0.5, 0, 1)
    for year in years:
        months = [
            trade.filter(random.random(len(trade)) < chance).select(
                "CTY_CODE",
                "I_COMMODITY",
                CON_VAL_MO=pl.col("value") // 12 + 1,
                CAL_DUT_MO=pl.col("value") // 400,
                time=pl.lit(f"{year}-{month:02}"),
            )
            for month in range(1, 13)
        ]
        pl.concat(months).write_parquet(folder / f"monthly_{year}.parquet")


def write_bulk_zip(trade: pl.DataFrame, path: Path, year: int, n_records: int) -> None:
    """Census's IMP_DETL layout. Each flow is split among districts, so the total stays the same."""
    random = np.random.default_rng(0)
    flow = np.sort(np.arange(n_records) % len(trade))
    records = (
        trade[flow]
        .with_columns(flow=flow)
        .with_columns(district=pl.int_range(pl.len()).over("flow"), parts=pl.len().over("flow"))
        .with_columns(value=(pl.col("value") + pl.col("district")) // pl.col("parts"))
    )
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("IMP_DETL.TXT", "w", force_zip64=True) as member,
    ):
        for batch in records.iter_slices(_BATCH):
            amounts = (random.random((len(batch), _AMOUNT_FIELDS)) / 12).T * batch[
                "value"
            ].to_numpy()
            amounts[_CON_VAL_YR] = batch["value"]
            fields = [
                pl.col("I_COMMODITY"),
                pl.col("CTY_CODE"),
                pl.lit("00"),
                (pl.col("district") + 1).cast(pl.String).str.zfill(2),
                pl.lit(f"0761{year}12"),
                *(
                    pl.lit(pl.Series(column)).cast(pl.Int64).cast(pl.String).str.pad_start(15)
                    for column in amounts
                ),
                pl.lit("\r\n"),
            ]
            member.write(batch.select(pl.concat_str(fields).str.join()).item().encode())
