"""Writes the calculator."""

import base64
import gzip
import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlencode

import numpy as np

from warehouse.calculator.matrices import page_data
from warehouse.calculator.starts import Starts, choose_starts
from warehouse.layout.page import require_page_name, write_page
from warehouse.scenarios.data.store import Store

_TEMPLATES = Path(__file__).with_name("templates")
_SCRIPTS = ("words.js", "model.js", "results.js", "picker.js", "form.js")  # each after its imports
_FIRST_TARIFF = {"rate": 10, "from": "all", "on": ""}


def default_page(db: Path) -> Path:
    return db.with_name(f"{db.stem}-calculator.html")


def write_calculator(db: Path, page: Path, wanted: Sequence[str] = ()) -> Starts:
    """`wanted` names the stored scenarios to offer; by default, all that can be."""
    require_page_name(page)
    with Store.open(db) as store:
        starts = choose_starts(store, wanted)
        data = page_data(starts)
        [(built_at, version)] = store.rows("select built_at, package_version from meta.build")
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=np.ndarray.tolist)
    script = _script()
    write_page(
        page,
        _TEMPLATES / "calculator.html",
        {"synthetic": store.synthetic, "built_at": built_at, "package_version": version},
        data=data,
        packed=_base64(gzip.compress(text.encode(), compresslevel=6, mtime=0)),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
        opens=urlencode({"start": starts.opening.name} if starts.opening.name else _FIRST_TARIFF),
        coverage=starts.blank.evaluation.coverage,
        left_out=starts.left_out,
    )
    return starts


def _script() -> str:
    """The modules as one, since a page that stands alone has no files to import."""
    modules = "".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    return re.sub(r"^import [^;]+;\n", "", modules, flags=re.MULTILINE)


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
