from typing import Annotated

import typer

from warehouse.cli.options import DEFAULT_DB, DbOption, Format, FormatOption


def command(
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One statement that only reads.")],
    form: FormatOption = Format.table,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Run read-only SQL on the warehouse.

    \b
    Example:
      passthrough query "select * from marts.import_share where year = 2023"
    """
    from warehouse.cli.output import print_rows
    from warehouse.storage.database import connect, is_synthetic
    from warehouse.storage.query import read_only_query

    with connect(db) as connection:
        synthetic = is_synthetic(connection)
        columns, rows = read_only_query(connection, sql)
        print_rows(columns, rows, form, synthetic=synthetic)
