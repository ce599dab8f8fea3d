from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import typer

from transforms.errors import PassthroughError
from warehouse.cli.options import DEFAULT_DB, DbOption, Format, FormatOption

_SHOWN = 15
_SUBHEADING = 6


class Product(NamedTuple):
    hts_code: str
    description: str
    source: str
    trade_year: int | None
    value_usd: float | None


def command(
    words: Annotated[
        list[str], typer.Argument(metavar="WORDS", help="Words of a description, or an HTS code.")
    ],
    every: Annotated[
        bool,
        typer.Option("--all", help=f"Show every match in the table, not the largest {_SHOWN}."),
    ] = False,
    form: FormatOption = Format.table,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Find tariff codes by description, with their imports.

    \b
    Examples:
      passthrough products smartphones
      passthrough products 8703     (a code, and what lies under it)
    """
    from warehouse.cli.output import print_rows, remark
    from warehouse.storage.database import connect, is_synthetic, table_names

    with connect(db) as connection:
        if "core.hts_description" not in table_names(connection):
            raise PassthroughError(
                f"{db} has no descriptions of products. Run `passthrough refresh`, with Census's "
                "import concordance in the data folder."
            )
        rows = connection.execute(
            f"select {', '.join(Product._fields)} from core.hts_description "
            "order by value_usd desc nulls last, hts_code"
        ).fetchall()
        synthetic = is_synthetic(connection)
    products, text = [Product(*row) for row in rows], " ".join(words)
    found = search(products, text)
    if form is not Format.table:
        print_rows(Product._fields, found, form, synthetic=synthetic)
    elif found:
        year = found[0].trade_year
        print_rows(
            ["HTS code", f"{year or 'No'} imports, $m", "description"],
            [_cells(each) for each in (found if every else found[:_SHOWN])],
            form,
            synthetic=synthetic,
        )
        if len(found) > _SHOWN and not every:
            remark(f"These are the largest {_SHOWN} of {len(found):,} codes; --all shows them all.")
    if not found:
        remark(
            f"No product matches {text!r}. Try fewer words, or the formal ones of the tariff "
            "schedule (footwear for sneakers), or the first digits of a code."
        )
    if all(each.source == "model-labelled" for each in products):
        remark(
            "Only chapters and large headings have names here. For the rest, add Census's import "
            "concordance as published (impconcordYY.xlsx), and refresh."
        )


def search(products: Sequence[Product], text: str) -> list[Product]:
    """Whole words, singular or plural, or failing that parts of words. The order is kept."""
    if (code := re.sub(r"[.\s]", "", text)).isdecimal():
        return _under(products, code)
    words = re.findall(r"\w+", text.lower())
    whole = [re.compile(rf"\b({'|'.join(_forms(word))})\b", re.IGNORECASE) for word in words]
    parts = [re.compile(word, re.IGNORECASE) for word in words]
    return _described(products, whole) or _described(products, parts)


def _forms(word: str) -> list[str]:
    """Its likely singulars and plurals. Those that are no words match nothing."""
    swaps = [
        ("$", "s"),
        (r"(?<=[osxh])$", "es"),
        ("y$", "ies"),
        (r"\Bs$", ""),
        (r"(?<=[osxh])es$", ""),
        ("ies$", "y"),
    ]
    return [word, *(re.sub(ending, other, word) for ending, other in swaps)]


def _under(products: Sequence[Product], code: str) -> list[Product]:
    """The code and the next level down; from a subheading on, its ten-digit lines."""
    next_level = 10 if len(code) >= _SUBHEADING else len(code) // 2 * 2 + 2
    return [
        each
        for each in products
        if each.hts_code.startswith(code) and len(each.hts_code) in (len(code), next_level)
    ]


def _described(products: Sequence[Product], words: Sequence[re.Pattern[str]]) -> list[Product]:
    """A subheading stands for its lines when its own words match, or those of all its lines."""

    def matches(product: Product) -> bool:
        own_words = product.description.rpartition(" > ")[2]
        return (
            product.source != "largest line"
            and any(word.search(own_words) for word in words)
            and all(word.search(product.description) for word in words)
        )

    codes = {each.hts_code for each in products if matches(each)}
    lines = {each.hts_code for each in products if len(each.hts_code) == 10}
    codes |= {line[:_SUBHEADING] for line in lines} - {line[:_SUBHEADING] for line in lines - codes}
    return [
        each
        for each in products
        if each.hts_code in codes
        and not any(
            each.hts_code[:digits] in codes for digits in range(_SUBHEADING, len(each.hts_code), 2)
        )
    ]


def _cells(product: Product) -> tuple[str, int | None, str]:
    millions = None if product.value_usd is None else round(product.value_usd / 1e6)
    return product.hts_code, millions, product.description
