"""Sizes past which a file is refused. Each is well above the largest real input."""

from collections.abc import Sequence

from transforms.errors import InputError

MEGABYTE = 2**20

# Census's bulk file, the largest streamed, has 2.4 GB; a year of months has 25 million rows.
MAX_UNZIPPED_BYTES = 16_384 * MEGABYTE
# No real table shrinks a hundredfold, so a large one that has is refused without reading it all.
MAX_ZIP_RATIO = 100
MAX_BYTES_AT_ANY_RATIO = 64 * MEGABYTE
MAX_ROWS = 100_000_000
# What cannot be streamed is held whole: workbooks (unzipped), Stata, tables other than trade.
MAX_BYTES_IN_MEMORY = 512 * MEGABYTE
MAX_JSON_BYTES = 100 * MEGABYTE  # for any text read whole; parsed, JSON takes ten times as much
MAX_CELLS_IN_MEMORY = 40_000_000
MAX_LINE_BYTES = MEGABYTE
MAX_COLUMNS = 5_000
MAX_ARCHIVE_MEMBERS = 2_000


def quoted(value: object, most: int = 60) -> str:
    """A user's text or value as a message shows it: at most a line."""
    if isinstance(value, str):
        return repr(value if len(value) <= most else value[: most - 3] + "...")
    return shown if len(shown := repr(value)) <= most else shown[: most - 3] + "..."


def listed(texts: Sequence[str], last: str = "and", most: int = 20) -> str:
    shown = [*map(quoted, texts[:most]), *[f"{len(texts) - most:,} more"] * (len(texts) > most)]
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def past_limit(file: str, limit: int, what: str) -> InputError:
    """The refusal of a file that holds more than `limit` of `what`."""
    amount = f"{limit // MEGABYTE:,} MB" if limit % MEGABYTE == 0 else f"{limit:,}"
    return InputError(
        file,
        f"it is past the limit of {amount} {what}.",
        "Check that it is the file you meant; if so, split it or leave out what is not needed.",
    )
