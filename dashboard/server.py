"""Sets Superset up in a folder, imports the dashboard, and serves it on loopback."""

import logging
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from threading import Thread
from typing import Any
from zipfile import ZipFile

from dashboard.bundle import DATABASE, SLUG, write_bundle
from dashboard.catalog import Catalog

USER = "admin"


@dataclass(frozen=True)
class Server:
    origin: str
    password: str
    uri: str

    @property
    def page(self) -> str:
        return f"{self.origin}/superset/dashboard/{SLUG}/"


@contextmanager
def serving(catalog: Catalog, uri: str, home: Path, port: int) -> Iterator[Server]:
    """`home` keeps what the user saves in Superset. Port 0 is any free one."""
    home.mkdir(mode=0o700, exist_ok=True)
    for name in ("secret", "password"):
        if not (home / name).exists():
            (home / name).write_text(secrets.token_urlsafe(24))
    password = (home / "password").read_text()
    write_bundle(catalog, uri, home / "dashboard.zip")

    # Superset reads these as it is imported.
    os.environ["SUPERSET_HOME"] = str(home.resolve())
    os.environ["SUPERSET_CONFIG_PATH"] = str(Path(__file__).with_name("superset_config.py"))
    logging.disable(logging.WARNING)  # its set-up logs and prints some 600 lines
    with redirect_stdout(None):
        from superset.app import create_app
        from werkzeug.serving import make_server

        app = create_app()
    with make_server("127.0.0.1", port, app, threaded=True) as server:
        with app.app_context(), redirect_stdout(None):
            _import_dashboard(home / "dashboard.zip", uri, _administrator(password))
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield Server(f"http://127.0.0.1:{server.port}", password, uri)
        finally:
            server.shutdown()


def _administrator(password: str) -> Any:
    """What `superset db upgrade`, `superset init` and `superset fab create-admin` do."""
    from flask_migrate import upgrade
    from superset import appbuilder, security_manager

    upgrade()
    appbuilder.add_permissions(update_perms=True)
    security_manager.sync_role_definitions()
    return security_manager.find_user(USER) or security_manager.add_user(
        USER, "Local", "user", "admin@localhost", security_manager.find_role("Admin"), password
    )


def _import_dashboard(path: Path, uri: str, user: Any) -> None:
    from superset import db
    from superset.commands.dashboard.importers.dispatcher import ImportDashboardsCommand
    from superset.commands.importers.v1.utils import get_contents_from_bundle
    from superset.utils.core import override_user
    from superset.utils.database import get_or_create_db

    # An import leaves a known database as it is, but the warehouse may have been moved.
    get_or_create_db(DATABASE, uri, always_create=False)
    db.session.commit()
    with ZipFile(path) as bundle, override_user(user):
        ImportDashboardsCommand(get_contents_from_bundle(bundle), overwrite=True).run()
