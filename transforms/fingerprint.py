"""Fingerprints of code and inputs, by which a refresh knows what it can keep."""

import ast
import hashlib
import pickle
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path

from transforms.sql_files import SQL_FOLDER

_ROOT = Path(__file__).parent.parent
_PACKAGES = ("warehouse", "analytics", "transforms")


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def spelled_out(value: object) -> object:
    """Nested dataclasses, collections and arrays in a form whose `repr` is whole and stable."""
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        return {field.name: spelled_out(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Set):
        return sorted(map(spelled_out, value), key=repr)
    if isinstance(value, Mapping):
        return spelled_out(list(value.items()))
    if isinstance(value, list | tuple):
        return list(map(spelled_out, value))
    return hashlib.sha256(pickle.dumps(value)).digest()


def code_fingerprint(files: Iterable[Path]) -> str:
    """Covers `files` and every module of this project that they import, however indirectly."""
    seen: set[Path] = set()
    waiting = list(files)
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting.extend(_imported_by(path))
    return fingerprint(sorted(_content_hash(path) for path in seen))


def project_fingerprint() -> str:
    """Covers every file that the project ships."""
    folders = [*(_ROOT / package for package in _PACKAGES), SQL_FOLDER]
    files = {path for folder in folders for path in folder.rglob("*.*") if path.suffix != ".pyc"}
    return fingerprint(sorted(_content_hash(path) for path in files))


@cache
def _content_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@cache
def _imported_by(path: Path) -> list[Path]:
    """The project's files that importing `path` may run, those of enclosing packages included."""
    if path.suffix != ".py":
        return []
    candidates = []
    for module in _modules_named(ast.parse(path.read_bytes()), path):
        if module.is_relative_to(_ROOT) and (parts := module.relative_to(_ROOT).parts):
            packages = (_ROOT.joinpath(*parts[: depth + 1]) for depth in range(len(parts)))
            candidates += [module.with_suffix(".py"), *(each / "__init__.py" for each in packages)]
    return [candidate for candidate in candidates if candidate.is_file()]


def _modules_named(node: ast.AST, path: Path) -> Iterator[Path]:
    """Where each imported name would lie if it were a module, without the extension."""
    if isinstance(node, ast.Import):
        yield from (_ROOT.joinpath(*each.name.split(".")) for each in node.names)
    elif isinstance(node, ast.ImportFrom):
        start = path.parents[node.level - 1] if node.level else _ROOT
        module = start.joinpath(*(node.module or "").split("."))
        yield from (module, *(module / each.name for each in node.names))
    elif isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        for statement in node.orelse:
            yield from _modules_named(statement, path)
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _modules_named(child, path)
