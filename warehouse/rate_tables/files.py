"""What makes a file a scenario, and the name that it goes by."""

import re
from typing import Any

from warehouse.inputs.limits import MEGABYTE, past_limit
from warehouse.inputs.toml import parse_toml

MAX_SCENARIO_BYTES = 4 * MEGABYTE
GET_TIVA = (
    "the OECD's TiVA dataset 'Origin of value added in gross exports' (data-explorer.oecd.org), "
    "saved as CSV with the source areas United States and World and all source activities together"
)
_SECTION = re.compile(r"^\s*\[+\s*(measure|shock)s?\s*\]", re.MULTILINE)
_EXTENSIONS = re.compile(r"(?i)(\.(toml|csv|tsv|txt|xlsx?|parquet|dta|json|zip|gz))+$")
_EDITION = re.compile(r"(^|/)[a-z]+-([0-9a-f]{7}|later)/[^/]+$")


def is_scenario_file(name: str, head: str) -> bool:
    """Notepad may have added .txt to the name."""
    return name.casefold().removesuffix(".txt").endswith(".toml") or bool(_SECTION.search(head))


def parse_scenario(data: bytes, file: str) -> dict[str, Any]:
    if len(data) > MAX_SCENARIO_BYTES:
        raise past_limit(file, MAX_SCENARIO_BYTES, "for a scenario")
    return parse_toml(data, file)


def is_in_edition(file: str) -> bool:
    """Whether a file's folder is named for one version of some lists, as yale-73abc0a."""
    return bool(_EDITION.search(file))


def name_of_file(file: str) -> str:
    """The name without folders and extensions. One that is not valid Unicode is mended."""
    base = file.replace("\\", "/").rpartition("/")[2].encode(errors="replace").decode()
    return _EXTENSIONS.sub("", base) or base
