"""Reads the files under `sql/`: a TOML declaration in a leading comment, then one query.

A query's inputs are the tables that it names, and its settings those that it reads with
`getvariable('name')`.
"""

import re
import tomllib
from pathlib import Path
from typing import Any

from transforms.model import Model
from transforms.settings import known_settings
from transforms.table import Audit, Table, tables_in

_IN_WHEEL = Path(__file__).with_name("_sql")
_IN_CHECKOUT = Path(__file__).parent.with_name("sql")
# An editable install leaves the queries in the checkout.
SQL_FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
_MODEL_SCHEMAS = ("staging", "core", "marts", "bi")


def sql_models() -> list[Model]:
    """One model for each `sql/<schema>/<table>.sql`."""
    return [
        sql_model(path)
        for schema in _MODEL_SCHEMAS
        for path in sorted((SQL_FOLDER / schema).glob("*.sql"))
    ]


def sql_audits() -> dict[str, list[Audit]]:
    """The audits of `sql/audits/<name>.sql`, by the table that each names."""
    by_table: dict[str, list[Audit]] = {}
    for path in sorted((SQL_FOLDER / "audits").glob("*.sql")):
        declared, query = _split(path)
        table = declared.pop("table")
        by_table.setdefault(table, []).append(Audit(path.stem, query=query, **declared))
    return by_table


def sql_model(path: Path) -> Model:
    declared, query = _split(path)
    audits = [Audit(**audit) for audit in declared.pop("audits", [])]
    optional = frozenset(declared.pop("optional_inputs", []))
    sort = declared.pop("sort", True)
    known = known_settings()
    return Model(
        Table(f"{path.parent.name}.{path.stem}", audits=audits, **declared),
        lambda _context: query,
        frozenset(tables_in(query)) - optional,
        optional,
        tuple(known[name] for name in re.findall(r"getvariable\('([\w.]+)'\)", query)),
        (path,),
        sort,
    )


def _split(path: Path) -> tuple[dict[str, Any], str]:
    declaration, _, query = path.read_text(encoding="utf-8").removeprefix("/*").partition("*/")
    return tomllib.loads(declaration), query.strip()
