"""Serves the starter dashboard, checks it, or writes it for another Superset to import."""

import argparse
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from dashboard.bundle import write_bundle
from dashboard.catalog import Catalog, DashboardError, read_catalog, safe_uri
from dashboard.server import USER, serving


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m dashboard", description=__doc__)
    parser.add_argument("db", type=Path, help="the warehouse")
    parser.add_argument("--port", type=int, default=8088, help="to serve on (default: 8088)")
    parser.add_argument("--uri", help="how Superset reaches the tables, if not in that file")
    parser.add_argument("--screenshots", type=Path, metavar="FOLDER", help="kept by --check-only")
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--check-only", action="store_true", help="check each chart, and stop")
    job.add_argument("--zip", type=Path, metavar="FILE", help="write the file to import, and stop")
    options = parser.parse_args()
    try:
        catalog = read_catalog(options.db)
        uri = options.uri or safe_uri(options.db)
        if options.zip:
            write_bundle(catalog, uri, options.zip)
            print(f"Wrote {options.zip}. In Superset, choose Dashboards, then Import dashboards.")
        elif not find_spec("superset"):
            raise DashboardError("Superset is not installed here. Run `make superset`.")
        elif options.check_only:
            _check(catalog, uri, options.db, options.screenshots)
        else:
            _serve(catalog, uri, options.db, options.port)
    except (DashboardError, OSError) as error:
        sys.exit(f"Error: {error}")


def _serve(catalog: Catalog, uri: str, db: Path, port: int) -> None:
    print("Starting Superset.", flush=True)
    home = db.with_name(f"{db.name}.superset")
    with suppress(KeyboardInterrupt), serving(catalog, uri, home, port) as server:
        print(f"Open {server.page}\nSign in as {USER}, with the password {server.password}")
        print("Ctrl-C stops it.", flush=True)
        Event().wait()


def _check(catalog: Catalog, uri: str, db: Path, screenshots: Path | None) -> None:
    from dashboard.check import check, chromium

    browser = chromium()
    print("Starting a throw-away Superset.", flush=True)
    with TemporaryDirectory() as home, serving(catalog, uri, Path(home), 0) as server:
        check(server, browser, catalog, db, screenshots)


if __name__ == "__main__":
    main()
