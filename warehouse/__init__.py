"""pce-passthrough's Python API. Nothing else in these packages is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from transforms.errors import PassthroughError, TryAgainLater
from warehouse.version import __version__ as __version__

if TYPE_CHECKING:
    from warehouse.pipeline.refreshing import refresh
    from warehouse.scenarios.api import run_scenario
    from warehouse.storage.database import connect

__all__ = ["PassthroughError", "TryAgainLater", "connect", "refresh", "run_scenario"]

_HOMES = {
    "connect": "storage.database",
    "refresh": "pipeline.refreshing",
    "run_scenario": "scenarios.api",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `passthrough --help` does not wait for DuckDB.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
