"""A small seeded economy, written in the publishers' file layouts for the demo and the tests.

Each module in `writers` has a function `write(sample, folder)`.
"""

from pathlib import Path

from transforms.discovery import modules_in
from warehouse.inputs.configuration import SETTINGS_FILE
from warehouse.sample.economy import Sample


def write_sample(folder: Path, sample: Sample | None = None) -> None:
    """Fill `folder` with a complete data folder. The same `Sample` gives the same bytes."""
    sample = sample or Sample()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / SETTINGS_FILE).write_text("synthetic = true\n", encoding="utf-8")
    for module in modules_in(f"{__name__}.writers"):
        module.write(sample, folder)
