import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from warehouse.cli.options import DEFAULT_DB, DbOption, Format, FormatOption


class Breakdown(StrEnum):
    country = "country"
    category = "category"
    commodity = "commodity"
    product = "product"
    measure = "measure"
    quarter = "quarter"
    month = "month"
    aggregate = "aggregate"
    income = "income"
    use = "use"


class Scope(StrEnum):
    headline = "headline"
    core = "core"


class Combine(StrEnum):
    add = "add"
    max = "max"
    latest = "latest"


class Unit(StrEnum):
    percent = "percent"
    fraction = "fraction"


def _table_option(metavar: str, about: str) -> Any:
    return typer.Option(metavar=metavar, help=f"Of a rate table: {about}")


def command(
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE or PRESET",
            help="A TOML scenario, a table of rates, or a name from --list.",
            show_default=False,
        ),
    ] = None,
    rate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHO=RATE",
            help="A tariff on goods from a country, a group or all. A named country's rate "
            "replaces the rate for all. May be repeated.",
        ),
    ] = None,
    on: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PRODUCTS",
            help="Limit --rate to these HTS codes or ranges, such as 8703 or 7206-7216,7601. "
            "`passthrough products` finds codes.",
        ),
    ] = None,
    by: Annotated[
        Breakdown | None,
        typer.Option(metavar="WHAT", help=f"Break the effect down: {', '.join(Breakdown)}."),
    ] = None,
    grouping: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="With --by income: another grouping, such as age."),
    ] = None,
    scope: Annotated[
        Scope | None, typer.Option(help="Give all prices, or those less food and energy.")
    ] = None,
    wide: Annotated[
        bool, typer.Option("--wide", help="Give every column, both scopes and all notes.")
    ] = False,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Use the rates in force on this day.")
    ] = None,
    since: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Count only changes after this day.")
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Leave out a measure or authority. May be repeated."),
    ] = None,
    substitution_elasticity: Annotated[
        float | None,
        typer.Option(metavar="NUMBER", help="Let buyers switch among origins; 0 is not at all."),
    ] = None,
    border_passthrough: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE", help="The part of a tariff that reaches prices, such as 80%."
        ),
    ] = None,
    io_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Year of the input-output tables.")
    ] = None,
    trade_year: Annotated[int | None, typer.Option(metavar="YEAR", help="Year of trade.")] = None,
    unit: Annotated[
        Unit | None, typer.Option(help="The unit of rates without a percent sign.")
    ] = None,
    sheet: Annotated[str | None, _table_option("NAME", "the sheet to read.")] = None,
    column: Annotated[str | None, _table_option("HEADING", "the column of rates.")] = None,
    country_column: Annotated[
        str | None, _table_option("HEADING", "the column of countries, or none.")
    ] = None,
    hts_column: Annotated[
        str | None, _table_option("HEADING", "the column of HTS codes, or none.")
    ] = None,
    label_columns: Annotated[
        list[str] | None,
        _table_option("HEADING", "a column that is only a label. May be repeated."),
    ] = None,
    combine: Annotated[
        Combine | None, typer.Option(help="Of a rate table: what to do with rows that repeat.")
    ] = None,
    top: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Rows of a breakdown to show; 0 is all.")
    ] = None,
    unmatched: Annotated[
        bool, typer.Option("--unmatched", help="List the countries and codes that match no trade.")
    ] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show each list and table as it was read, and stop.")
    ] = False,
    name: Annotated[
        str | None, typer.Option(metavar="TEXT", help="What to call the scenario.")
    ] = None,
    save: Annotated[
        bool, typer.Option("--save", help="Keep the scenario in the warehouse and its marts.")
    ] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a one-page brief, as HTML.")
    ] = None,
    remove: Annotated[
        str | None, typer.Option(metavar="NAME", help="Remove a saved scenario.")
    ] = None,
    list_known: Annotated[
        bool, typer.Option("--list", help="List the presets and stored scenarios.")
    ] = False,
    form: FormatOption = Format.table,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Work out a tariff's effect on consumer prices.

    \b
    Examples:
      passthrough scenario --rate all=10% --rate China=60%
      passthrough scenario --rate China=25% --on 8703
      passthrough scenario us-tariffs --by income
      passthrough scenario my-policy.toml --save
    """
    wanted: list[str | None] = [*scenarios] if scenarios else [None]
    rates = [_split_rate(each) for each in rate or []]
    if [bool(scenarios or rates), remove is not None, list_known].count(True) != 1:
        raise typer.BadParameter("give a scenario or --rate, or else --list, or else --remove.")
    if (save or name or report or explain) and (len(wanted) > 1 or not (scenarios or rates)):
        raise typer.BadParameter("--save, --name, --report and --explain take one scenario.")
    if explain and (by or unmatched or save or report or form is not Format.table):
        raise typer.BadParameter("--explain gives no result to break down, save or format.")
    if by and unmatched:
        raise typer.BadParameter("give --by or --unmatched, not both.")
    if grouping is not None and by is not Breakdown.income:
        raise typer.BadParameter("--grouping goes with --by income.")
    if scope and (unmatched or by in (Breakdown.aggregate, Breakdown.income, Breakdown.use)):
        raise typer.BadParameter(
            f"--scope does not apply to --{f'by {by}' if by else 'unmatched'}."
        )
    overrides: dict[str, object] = {
        "name": name,
        "date": date,
        "since": since,
        "without": without,
        "substitution_elasticity": substitution_elasticity,
        "border_passthrough": border_passthrough,
        "io_year": io_year,
        "trade_year": trade_year,
        "unit": unit and unit.value,
        "on": on,
        "sheet": sheet,
        "column": column,
        "country_column": country_column,
        "hts_column": hts_column,
        "label_columns": label_columns or None,
        "combine": combine and combine.value,
    }

    from warehouse.cli.output import remark
    from warehouse.cli.scenario_output import print_known, print_results
    from warehouse.cli.scenario_page import View
    from warehouse.scenarios.api import run_all
    from warehouse.scenarios.data.store import Store
    from warehouse.scenarios.reading.request import StoredName

    if report:
        from warehouse.report import pages

        pages.require_page_name(report)
    if remove is not None:
        from warehouse.pipeline import saving

        saving.remove(db, remove)
        remark(f"Removed {remove!r} from {db}.")
        return
    if save:
        from warehouse.pipeline import saving

        saved_as = saving.save(db, wanted[0], rates, overrides)
        remark(f"Saved {saved_as!r} in {db} and its marts.")
        wanted, rates, overrides = [StoredName(saved_as)], [], {}
    with Store.open(db) as store:
        if list_known:
            print_known(store, form)
        elif explain:
            from warehouse.scenarios.reading import explanation

            most = {} if top is None else {"top": top or sys.maxsize}
            print(*explanation.explain(store, wanted[0], rates, overrides, **most), sep="\n")
        else:
            results = run_all(store, wanted, rates, overrides)
            shown = "unmatched" if unmatched else by and by.value
            print_results(results, View(shown, scope and scope.value, grouping, top, wide), form)
            if report:
                pages.write_brief(db, results[0], report)
                remark(f"Brief: {report}")


def _split_rate(text: str) -> tuple[str, str]:
    who, _, rate = text.rpartition("=")
    if not (who.strip() and rate.strip()):
        raise typer.BadParameter(
            f"{text!r} is not WHO=RATE, such as all=10% or China=60%.", param_hint="--rate"
        )
    return who.strip(), rate.strip()
