"""Text cells to codes, undoing what spreadsheets do to them where that can be done safely."""

import re

import polars as pl

from warehouse.inputs.numbers import Refuse, first_true

HTS_HEADINGS: list[str | re.Pattern[str]] = [
    "i_commodity", "hts10", "hs10", "hts number", "hts code", "hts", "hs code", "hs", "commodity",
    "commodity code", "cmdCode", re.compile(r"(hts|hs)\d{1,2}(code)?"),
]  # fmt: skip
_KEEP_AS_TEXT = "Get the file again, and import this column as text if you open it in Excel."


def bare_codes(cells: pl.Series, refuse: Refuse) -> pl.Series:
    """Codes without Excel's text guards (`="0101"`, `'0101`) or a float's `.0`."""
    # A long column has few distinct codes, and mostly none that needs any of what follows.
    if not cells.unique().str.contains(r"^[=']|[0-9][^0-9]|[^\S ]").any():
        return cells
    text = cells.str.replace(r'^="(.*)"$', "${1}").str.strip_prefix("'").str.replace_all(r"\s", " ")
    # 1.01210010E+08 has kept every digit, and 8.47E+09 has not.
    digits = text.str.extract(r"^(\d[.,]\d+)[eE]").str.replace("[.,]", "")
    is_whole = (
        digits.str.len_bytes()
        == text.str.extract(r"[eE]\+?(\d\d?)$").cast(pl.Int32, strict=False) + 1
    )
    text = digits.zip_with(is_whole.fill_null(False), text)
    if (index := first_true(text.str.contains(r"^\d+([.,]\d+)?[eE]\+?\d+$"))) is not None:
        raise refuse(index, "is a code that was rounded as if it were a number.", _KEEP_AS_TEXT)
    text = text.str.replace(r"^(\d+)(\.0|,00?)$", "${1}").str.replace(r"^(\d{5,})\.00$", "${1}")
    grouped = text.str.contains(r"^\d{1,3}((,\d{3})+|(\.\d{3})+|( \d{3})+)([.,]00?)?$")
    # 101.210 would be a heading without its zero, and is left for the caller to refuse.
    grouped = (grouped & ~text.str.contains(r"^\d{3}\.\d{3}$")).fill_null(False)
    ungrouped = text.str.replace(r"[.,]00?$", "").str.replace_all("[,. ]", "")
    return ungrouped.zip_with(grouped, text)


def digit_codes(cells: pl.Series, width: int, refuse: Refuse) -> pl.Series:
    """Codes of a fixed number of digits, with lost leading zeros put back."""
    text = bare_codes(cells, refuse)
    if (index := first_true(~text.str.contains(rf"^[0-9]{{1,{width}}}$"))) is not None:
        raise refuse(index, f"is not a code of {width} digits.", "Correct the cell.")
    return text.str.zfill(width)


def hts_codes(cells: pl.Series, refuse: Refuse) -> pl.Series:
    """HTS codes as 2, 4, 6, 8 or 10 digits. An odd number of digits has lost its leading zero."""
    text = bare_codes(cells, refuse)
    if text.str.contains("[^0-9]").any():
        text = text.str.replace(r"^(\d\d?)\.(\d\d)$", "${1}${2}")  # a heading, as in 18.01
        # As a number, 8471.30 becomes 8471.3 and 0101.21 becomes 101.21.
        text = text.str.replace(r"^(\d{3,4})[.,](\d)$", "${1}.${2}0")
        dotted = text.str.contains(r"^\d{3,4}([., -](\d\d){1,3}){1,3}$").fill_null(False)
        text = text.str.replace_all("[., -]", "").zip_with(dotted, text)
    is_code = text.str.contains("^[0-9]{1,10}$") & ~text.str.contains("^(00|0$)")
    if (index := first_true(~is_code)) is not None:
        raise refuse(
            index, "is not an HTS code.", "Write 2, 4, 6, 8 or 10 digits, such as 8471.30.0100."
        )
    is_odd = (text.str.len_bytes() % 2 == 1).fill_null(False)
    if (index := first_true(is_odd & text.str.starts_with("0"))) is not None:
        raise refuse(index, "has an odd number of digits.", "Write 2, 4, 6, 8 or 10 digits.")
    return ("0" + text).zip_with(is_odd, text).alias(cells.name) if is_odd.any() else text
