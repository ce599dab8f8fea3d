from pathlib import Path
from typing import Annotated

import typer

from transforms.errors import TryAgainLater
from warehouse.cli.options import DEFAULT_DB, DbOption


def command(
    data: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="DIR",
            help="A data folder; may be repeated. Downloads go into the first.  [default: data]",
        ),
    ] = None,
    offline: Annotated[
        bool, typer.Option("--offline", help="Only read; download nothing.")
    ] = False,
    full: Annotated[bool, typer.Option("--full", help="Rebuild every table.")] = False,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Download, load, solve, audit and publish the warehouse.

    Exits with 75 if a publisher is down or somebody else is writing to the warehouse.

    \b
    Examples:
      passthrough refresh
      passthrough refresh --offline --data data/us --data data/europe
    """
    from warehouse.cli.progress import show_progress
    from warehouse.pipeline.refreshing import refresh
    from warehouse.pipeline.status import one_line_summary
    from warehouse.storage.database import connect

    with show_progress():
        result = refresh(data or "data", db, offline=offline, full=full)
    with connect(db) as connection:
        print(one_line_summary(connection, result), flush=True)
    if result.failed_downloads:
        raise TryAgainLater(
            f"Files that could not be downloaded: {len(result.failed_downloads)}. Try again later."
        )
