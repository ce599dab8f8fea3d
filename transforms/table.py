"""A table's one declaration, from which its DDL, comments, contract and dictionary entry follow."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from transforms.columns import Column, parse_column

SCHEMAS = ("raw", "staging", "core", "marts", "bi", "meta")
SYNTHETIC_LABEL = "SYNTHETIC DATA. "
_TABLE_NAME = re.compile(rf"\b(?:from|join)\s+((?:{'|'.join(SCHEMAS)})\.\w+)")


def tables_in(query: str) -> set[str]:
    """The warehouse tables that a lower-case query reads."""
    return set(_TABLE_NAME.findall(re.sub(r"--.*", "", query)))


def sql_text(text: str) -> str:
    """A string literal, for the statements that take no parameters (ATTACH, COMMENT, COPY)."""
    return "'" + text.replace("'", "''") + "'"


@dataclass(frozen=True)
class Audit:
    """A query that returns offending rows. `rule` says what must hold, `remedy` what to do.

    A `note` is a known quirk of a publisher's data, which is recorded but is no warning.
    """

    name: str
    rule: str
    query: str
    severity: Literal["block", "warn", "note"] = "block"
    remedy: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """`grain` says what one row is. `needs`, on a raw table, names the file that would fill it."""

    name: str
    grain: str
    columns: Sequence[str]
    key: Sequence[str] = ()
    audits: Sequence[Audit] = ()
    needs: str = ""

    @cached_property
    def fields(self) -> tuple[Column, ...]:
        return tuple(parse_column(declaration) for declaration in self.columns)

    @property
    def column_list(self) -> str:
        return ", ".join(f'"{field.name}"' for field in self.fields)

    @property
    def key_list(self) -> str:
        return ", ".join(f'"{name}"' for name in self.key)

    @property
    def comment(self) -> str:
        grain = " ".join(self.grain.split())
        return f"{grain} Key: {', '.join(self.key)}." if self.key else grain

    def stored_comment(self, synthetic: bool) -> str:
        return SYNTHETIC_LABEL + self.comment if synthetic else self.comment

    def create_statements(self, synthetic: bool = False) -> str:
        """SQL that creates the empty table and its comments."""
        definitions = ", ".join(f'"{field.name}" {field.type}' for field in self.fields)
        return ";\n".join(
            [
                f"create table {self.name} ({definitions})",
                f"comment on table {self.name} is {sql_text(self.stored_comment(synthetic))}",
                *(
                    f'comment on column {self.name}."{field.name}" is {sql_text(field.comment)}'
                    for field in self.fields
                ),
            ]
        )
