"""One refresh at a time, for a warehouse or a download folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from transforms.errors import InputError, TryAgainLater


@contextmanager
def exclusive(lock_file: Path, subject: Path, if_read_only: str) -> Iterator[None]:
    """Hold the lock that guards `subject`. The system releases it if the process dies."""
    lock = FileLock(lock_file, timeout=0, mode=0o666)  # colleagues take turns with one lock file
    try:
        lock.acquire()
    except Timeout:
        raise TryAgainLater(
            f"{subject}: another refresh is working on it. Try again when that has finished."
        ) from None
    except OSError as error:
        raise InputError(
            str(subject), f"nothing can be written there ({error.strerror}).", if_read_only
        ) from error
    try:
        yield
    finally:
        lock.release()
