"""Offers sources to the readers."""

import logging
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

from transforms.discovery import declared_in
from transforms.errors import WrongKind
from warehouse.inputs.source import Source
from warehouse.readers import Reader, Reading

log = logging.getLogger("passthrough")
READERS = "warehouse.readers"
_AHEAD = 2


def recognise(source: Source) -> Reading | None:
    """The answer of the first reader that knows the source."""
    return next(filter(None, (reader.read(source) for reader in _readers())), None)


def readings(sources: Sequence[Source]) -> Generator[Reading | None, None, None]:
    """The answer for each source, in order. Workbooks, which are slow to parse but limited in size,
    are read a little ahead in other threads; files that may stream for minutes wait their turn."""
    started: dict[int, Future[Reading | None]] = {}
    with ThreadPoolExecutor(_AHEAD) as pool:
        for position, source in enumerate(sources):
            for coming, later in enumerate(sources[position : position + _AHEAD + 1], position):
                if coming not in started and later.format == "excel":
                    started[coming] = pool.submit(_recognise_or_note, later)
            yield (
                started.pop(position).result()
                if position in started
                else _recognise_or_note(source)
            )


def _recognise_or_note(source: Source) -> Reading | None:
    try:
        return recognise(source)
    except WrongKind as fault:
        log.warning(f"Not used: {fault}")
        return Reading("wrong_kind", note=f"Not used: {fault.cause} {fault.remedy}")


@cache
def _readers() -> list[Reader]:
    return sorted(declared_in(READERS, Reader), key=lambda reader: reader.rank)
