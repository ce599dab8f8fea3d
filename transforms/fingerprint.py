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
    if path.suffix != ".py":
        return []
    modules = _modules_named(ast.parse(path.read_bytes()), path)
    return [file for module in modules for file in _files_run_by(module)]


@cache
def _files_run_by(module: str) -> list[Path]:
    """The project's files that importing it may run, those of enclosing packages included."""
    if not module:
        return []
    place = _ROOT.joinpath(*module.split("."))
    own = [file for file in (place.with_suffix(".py"), place / "__init__.py") if file.is_file()]
    return own + _files_run_by(module.rpartition(".")[0])


def _modules_named(node: ast.AST, path: Path) -> Iterator[str]:
    """The full name of each thing imported, which may be a module or lie in one."""
    if isinstance(node, ast.Import):
        yield from (each.name for each in node.names)
    elif isinstance(node, ast.ImportFrom):
        package = path.parents[node.level - 1].relative_to(_ROOT).parts if node.level else ()
        module = ".".join(filter(None, (*package, node.module)))
        yield from (f"{module}.{each.name}" for each in node.names)
    elif isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        for statement in node.orelse:
            yield from _modules_named(statement, path)
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _modules_named(child, path)
