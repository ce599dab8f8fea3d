"""Settings of the refresh itself. Its limits are recorded, so that saving a scenario obeys them."""

import re

from transforms.settings import Setting


def _memory_fault(value: str) -> str | None:
    valid = re.fullmatch(r"[1-9]\d*(\.\d+)? ?[MGT]i?B", value, re.IGNORECASE)
    return None if valid else 'must be a size such as "800MB" or "4GB"'


SYNTHETIC = Setting(
    "synthetic", False, "Marks every output as made from synthetic data. The demo sets it."
)
MEMORY_LIMIT = Setting(
    "memory_limit",
    "1GB",
    "Memory that DuckDB may use during a refresh before it spills to disk.",
    check=_memory_fault,
)
THREADS = Setting(
    "threads",
    0,
    "Threads that DuckDB may use during a refresh; 0 means one for each core.",
    bounds=(0, 1024),
)
