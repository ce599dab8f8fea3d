"""Checks a built table against its declaration: the pandera contract, the key and the audits.

Tables stay in DuckDB. It picks out the rows that look wrong, and pandera judges only those.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from transforms.errors import PassthroughError
from transforms.table import Audit, Table, sql_text

if TYPE_CHECKING:
    import duckdb
    import pandera.polars as pa

_EXAMPLES = 3


@dataclass(frozen=True)
class CheckResult:
    table_name: str
    check_name: str
    severity: str
    outcome: str
    n_offending: int
    rule: str
    examples: str | None


def contract(table: Table) -> pa.DataFrameSchema:
    """Types, nulls and allowed values. No number may be NaN or infinite."""
    import pandera.polars as pa
    import polars as pl

    types: dict[str, Any] = {
        "text": pl.String,
        "integer": pl.Int32,
        "bigint": pl.Int64,
        "double": pl.Float64,
        "boolean": pl.Boolean,
        "date": pl.Date,
        "timestamp": pl.Datetime("us"),
    }
    finite = pa.Check(
        lambda data: data.lazyframe.select(pl.col(data.key).is_finite()), name="finite"
    )
    columns = {}
    for field in table.fields:
        checks = [finite] if field.type == "double" else []
        checks += [pa.Check.isin(field.allowed)] if field.allowed else []
        columns[field.name] = pa.Column(types[field.type], checks, nullable=field.nullable)
    return pa.DataFrameSchema(columns, name=table.name, strict=True, ordered=True)


def check_table(connection: duckdb.DuckDBPyConnection, table: Table) -> list[CheckResult]:
    """Run every check. One that blocks raises; the outcomes of the others are returned."""
    _validate(connection, table)
    rule = "Columns have their declared types and values."
    audits = [*([_unique_key(table)] if table.key else []), *table.audits]
    return [
        CheckResult(table.name, "contract", "block", "passed", 0, rule, None),
        *(_run(connection, table, audit) for audit in audits),
    ]


def _validate(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    suspects = f"from {table.name} where {_looks_wrong(table)} limit {_EXAMPLES}"
    if not connection.execute(suspects).fetchall():
        return
    from pandera.errors import SchemaError

    try:
        contract(table).validate(connection.execute(suspects).pl())
    except SchemaError as error:
        raise PassthroughError(
            f"{table.name} breaks its contract: {str(error).splitlines()[0][:300]}. "
            "Check the files that it is built from."
        ) from error


def _looks_wrong(table: Table) -> str:
    """The contract as a condition on a row. Types hold already: the table was created with them."""
    faults = ["false"]
    for field in table.fields:
        if not field.nullable:
            faults.append(f'"{field.name}" is null')
        if field.type == "double":
            faults.append(f'not isfinite("{field.name}")')
        if field.allowed:
            faults.append(f'"{field.name}" not in ({", ".join(map(sql_text, field.allowed))})')
    return " or ".join(faults)


def _unique_key(table: Table) -> Audit:
    # Grouping 64-bit hashes first is several times faster than grouping the text itself.
    keys = table.key_list
    return Audit(
        "unique_key",
        f"No two rows share a key ({', '.join(table.key)}).",
        f"""
        select {keys}, count(*) as n_rows from {table.name}
        where hash({keys}) in (
            select hash({keys}) from {table.name} group by all having count(*) > 1
        )
        group by all having count(*) > 1
        """,
        remedy="Look for repeated rows in the files that it is built from.",
    )


def _run(connection: duckdb.DuckDBPyConnection, table: Table, audit: Audit) -> CheckResult:
    cursor = connection.execute(
        f"select count(*) over (), * from ({audit.query}\n) limit {_EXAMPLES}"
    )
    names = [column[0] for column in cursor.description[1:]]
    rows = cursor.fetchall()
    rule = " ".join(audit.rule.split())
    if not rows:
        return CheckResult(table.name, audit.name, audit.severity, "passed", 0, rule, None)
    count = rows[0][0]
    examples = "; ".join(
        ", ".join(f"{name} {_show(value)}" for name, value in zip(names, row[1:], strict=True))
        for row in rows
    )
    if audit.severity == "block":
        raise PassthroughError(
            f"{table.name} fails the audit {audit.name}. {rule} "
            f"{count:,} offending {'row' if count == 1 else 'rows, among them'}: {examples}. "
            f"{' '.join(audit.remedy.split())}".strip()
        )
    return CheckResult(table.name, audit.name, audit.severity, "warned", count, rule, examples)


def _show(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)
