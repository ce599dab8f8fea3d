"""Reads `passthrough.toml` from the data folders."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from transforms.errors import InputError
from transforms.settings import Settings
from warehouse.inputs.toml import parse_toml

SETTINGS_FILE = "passthrough.toml"


def read_settings(folders: Sequence[Path]) -> Settings:
    """The settings of all folders together; two that disagree are refused."""
    chosen: dict[str, Any] = {}
    for path in (folder / SETTINGS_FILE for folder in folders):
        if not path.is_file():
            continue
        document = parse_toml(path.read_bytes(), str(path))
        for name, value in Settings.from_document(document, str(path)).chosen.items():
            if chosen.setdefault(name, value) != value:
                raise InputError(
                    str(path),
                    f"another data folder's {SETTINGS_FILE} gives it a different value.",
                    "Keep one of the two.",
                    place=f"key {name}",
                )
    return Settings(chosen)
