from itertools import groupby
from typing import Any

from warehouse.cli.options import DEFAULT_DB, DbOption, Format, FormatOption

_UNIT_SUFFIX = {"percent": ", %", "pp": ", pp"}


def command(form: FormatOption = Format.table, db: DbOption = DEFAULT_DB) -> None:
    """Set the paper's figures beside this warehouse's.

    \b
    Example:
      passthrough replicate --format csv
    """
    from warehouse.cli.output import SYNTHETIC_NOTICE, print_rows
    from warehouse.storage.database import connect, is_synthetic
    from warehouse.storage.query import read_only_query

    with connect(db) as connection:
        synthetic = is_synthetic(connection)
        columns, rows = read_only_query(connection, "from marts.replication order by item")
        if form is not Format.table:
            print_rows(columns, rows, form, synthetic=synthetic)
            return
        figures = [dict(zip(columns, row, strict=True)) for row in rows]
    print(
        f"{'Barbiero and Stein (2025) beside this warehouse':50}{'paper':>9}{'ours':>9}{'gap':>9}"
    )
    for case, members in groupby(figures, key=lambda figure: figure["quantity"].partition(": ")[0]):
        _print_case(case, list(members))
    if synthetic:
        print(f"\n{SYNTHETIC_NOTICE}")


def _print_case(case: str, figures: list[dict[str, Any]]) -> None:
    from warehouse.cli.output import wrap

    print(f"\n{case} ({figures[0]['location']})")
    for figure in figures:
        label = figure["quantity"].partition(": ")[2] + _UNIT_SUFFIX.get(figure["unit"], "")
        digits = 0 if figure["unit"] == "count" else 3
        numbers = [
            "-" if figure[name] is None else f"{figure[name]:z.{digits}f}"
            for name in ("paper", "ours", "difference")
        ]
        print(f"  {label:48}" + "".join(f"{number:>9}" for number in numbers))
    differing = max((figure["differing_inputs"] or "" for figure in figures), key=len)
    reasons = dict.fromkeys(figure["reason"] for figure in figures if figure["reason"])
    for remark in filter(None, [*reasons, differing]):
        print(wrap(remark, "    "))
