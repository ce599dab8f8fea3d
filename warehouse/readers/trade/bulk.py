"""Census's bulk import file, IMP_DETL: fixed-width records, summed as they stream past."""

import re
from collections.abc import Iterator

import polars as pl

from transforms.errors import InputError
from warehouse.inputs import limits
from warehouse.inputs.numbers import first_true
from warehouse.inputs.source import Source
from warehouse.readers import Reading, reader
from warehouse.readers.trade import trade_reading
from warehouse.readers.trade.partners import is_aggregate

RECORD_LENGTH = 688
# First and last character of each field, counted from 1 as in Census's IMP_DETL.lay.
FIELDS = {
    "commodity": (1, 10),
    "cty_code": (11, 14),
    "year": (23, 26),
    "month": (27, 28),
    "con_val_mo": (74, 88),
    "cal_dut_mo": (104, 118),
    "con_val_yr": (404, 418),
    "cal_dut_yr": (434, 448),
}
_KEY = ["commodity", "cty_code", "year", "month"]
_AMOUNTS = [name for name in FIELDS if name not in _KEY]
_RANGES = {"commodity": (10**8, 10**10 - 1), "year": (1900, 2199), "month": (1, 12)}
_RECORD_START = re.compile(r"^\d{14}.{8}(19|20)\d{4}[ \d]{60}", re.MULTILINE)
_PIECES_PER_SUM = 40
_GET_AGAIN = "Download Census's import file (IMDByymm.ZIP) again, and leave it zipped."


@reader(rank=10)
def read_bulk_file(source: Source) -> Reading | None:
    if not _RECORD_START.search(source.head_text[: 20 * RECORD_LENGTH]):
        return None
    totals = _totals(source)
    spans = [_lines(totals, "year_to_date", "yr"), _lines(totals, "month", "mo")]
    return trade_reading(source, spans, ["Summed over districts and rate provisions."])


def month_totals(source: Source) -> pl.DataFrame:
    """The file's own month by tariff code, all partners together, named as in Census's API."""
    lines = _lines(_totals(source), "month", "mo").filter(
        ~pl.col("is_aggregate"), pl.col("value_usd") + pl.col("duty_usd") > 0
    )
    if lines.is_empty():
        raise InputError(source.name, "it holds no imports for its own month.", _GET_AGAIN)
    month = pl.date("trade_year", "month_number", 1).dt.strftime("%Y-%m")
    return (
        lines.group_by(time=month, I_COMMODITY="hts_code")
        .agg(CON_VAL_MO=pl.sum("value_usd"), CAL_DUT_MO=pl.sum("duty_usd"))
        .sort("time", "I_COMMODITY")
    )


def _totals(source: Source) -> pl.DataFrame:
    sums: list[pl.DataFrame] = []
    hashes = []
    for records in _records(source):
        hashes.append(records.filter(pl.col("con_val_yr") > 0).select("row", "hash"))
        _refuse_repeats(source, hashes[-1])  # without waiting for the end
        sums.append(_sum(records))
        if len(sums) == _PIECES_PER_SUM:
            sums = [_sum(pl.concat(sums))]
    _refuse_repeats(source, pl.concat(hashes))
    return _sum(pl.concat(sums)).sort("row")


def _records(source: Source) -> Iterator[pl.DataFrame]:
    rows_before = 0
    for piece in source.text_pieces():
        lines = pl.read_lines(piece.encode(), name="line")
        lines = lines.with_row_index("row", offset=rows_before + 1)
        rows_before += lines.height
        if rows_before > limits.MAX_ROWS:
            raise limits.past_limit(source.name, limits.MAX_ROWS, "rows")
        lines = lines.with_columns(pl.col("line").str.strip_chars_end()).filter(
            pl.col("line") != ""
        )
        yield _parse(source, lines)


def _parse(source: Source, lines: pl.DataFrame) -> pl.DataFrame:
    def refuse(index: int, cause: str) -> InputError:
        return InputError(source.name, cause, _GET_AGAIN, place=f"row {lines['row'][index]}")

    lengths = lines["line"].str.len_chars()
    if (index := first_true(lengths != RECORD_LENGTH)) is not None:
        raise refuse(
            index,
            f"the record has {lengths[index]} characters, where one of Census's IMP_DETL has "
            f"{RECORD_LENGTH}: the file is cut off, edited or of another kind.",
        )
    fields = {"row": lines["row"], "hash": lines["line"].hash()}
    for name, (first, last) in FIELDS.items():
        text = lines["line"].str.slice(first - 1, last - first + 1)
        fields[name] = text.str.strip_chars_start(" ").cast(pl.Int64, strict=False)
        is_valid = fields[name].is_between(*_RANGES.get(name, (0, 10**13))).fill_null(False)
        if (index := first_true(~is_valid)) is not None:
            raise refuse(index, f"{text[index].strip()!r} is not a value of the field {name}.")
    return pl.DataFrame(fields)


def _refuse_repeats(source: Source, records: pl.DataFrame) -> None:
    if (index := first_true(~records["hash"].is_first_distinct())) is not None:
        place = f"row {records['row'][index]}"
        raise InputError(source.name, "the record repeats an earlier one.", _GET_AGAIN, place=place)


def _sum(records: pl.DataFrame) -> pl.DataFrame:
    return records.group_by(_KEY).agg(pl.col("row").min(), pl.col(_AMOUNTS).sum())


def _lines(totals: pl.DataFrame, span: str, suffix: str) -> pl.DataFrame:
    partner = totals["cty_code"].cast(pl.String).str.zfill(4)
    return totals.select(
        source_row="row",
        trade_year="year",
        month_number="month",
        span=pl.lit(span),
        basis=pl.lit("consumption"),
        partner=partner,
        partner_name=pl.lit(None, pl.String),
        is_aggregate=is_aggregate(partner),
        hts_code=pl.col("commodity").cast(pl.String).str.zfill(10),
        breakdown=pl.lit(None, pl.String),
        breakdown_level=0,
        value_usd=f"con_val_{suffix}",
        duty_usd=f"cal_dut_{suffix}",
    )
