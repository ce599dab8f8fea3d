"""Gets one file over HTTP: streamed, conditional, and tried again when that may help."""

import logging
import os
import time
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import httpx
import tenacity

from transforms.errors import PassthroughError
from transforms.settings import Settings
from transforms.settings.download import ATTEMPTS, CONTACT, MIRRORS, TIMEOUT_SECONDS
from warehouse.download.catalogue import ADDRESSES, Remote
from warehouse.download.failures import Absent, Failed, Garbled, Unreachable
from warehouse.inputs.limits import MEGABYTE
from warehouse.version import __version__

log = logging.getLogger("passthrough")

LONGEST_WAIT_SECONDS = 300
LONGEST_TRANSFER_SECONDS = 3600
LARGEST_FILE_BYTES = 4096 * MEGABYTE
_BACK_OFF = tenacity.wait_exponential(multiplier=2, max=60) + tenacity.wait_random(0, 1)
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}

pause = time.sleep


def open_client(settings: Settings) -> httpx.Client:
    """Proxies and certificates come from the usual environment variables."""
    try:
        return httpx.Client(follow_redirects=True, timeout=settings[TIMEOUT_SECONDS])
    except (ValueError, ImportError, OSError, httpx.InvalidURL):
        # The cause is left out, because it may quote the proxy's password.
        raise PassthroughError(
            "The proxy or certificates named in the environment cannot be used. Check HTTPS_PROXY, "
            "HTTP_PROXY, ALL_PROXY, NO_PROXY and SSL_CERT_FILE; SOCKS needs `pip install socksio`."
        ) from None


def fetch(
    client: httpx.Client, settings: Settings, remote: Remote, target: Path, held: Mapping[str, str]
) -> dict[str, str] | None:
    """Write a checked copy to `target`, and return the headers that will ask if it has changed.

    `held` is those headers from last time. Returns None if the server says that nothing changed.
    """
    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception(_is_worth_retrying),
        stop=tenacity.stop_after_attempt(settings[ATTEMPTS]),
        wait=lambda state: max(_BACK_OFF(state), getattr(_failure(state), "retry_after", 0)),
        before_sleep=lambda state: log.info(
            f"{remote.name}: {_failure(state)}; trying again in {state.upcoming_sleep:.0f} s"
        ),
        sleep=pause,
        reraise=True,
    )
    return retrying(_attempt, client, settings, remote, target, held)


def _failure(state: tenacity.RetryCallState) -> BaseException | None:
    return state.outcome.exception() if state.outcome else None


def _is_worth_retrying(error: BaseException) -> bool:
    if isinstance(error, Unreachable):
        return error.retry_after <= LONGEST_WAIT_SECONDS
    return isinstance(error, Garbled)


def _attempt(
    client: httpx.Client, settings: Settings, remote: Remote, target: Path, held: Mapping[str, str]
) -> dict[str, str] | None:
    base = settings[MIRRORS].get(remote.publisher) or ADDRESSES[remote.publisher]
    contact = f" ({settings[CONTACT]})" if remote.publisher == "bls" else ""
    headers = {"User-Agent": f"pce-passthrough/{__version__}{contact}", **held}
    try:
        url = httpx.URL(f"{base.rstrip('/')}/{remote.path}")
        # httpx logs addresses, so a mirror's password travels apart from it.
        auth = (url.username, url.password) if url.userinfo else None
        with client.stream(
            "GET", url.copy_with(userinfo=b""), headers=headers, auth=auth
        ) as answer:
            if answer.status_code == httpx.codes.NOT_MODIFIED and held:
                answer.read()  # keeps the connection open for the next request
                return None
            _require_success(answer, remote)
            _save(answer, remote, target)
    except (httpx.RemoteProtocolError, httpx.DecodingError, httpx.ReadError) as error:
        raise Garbled("the transfer broke off") from error
    except httpx.TimeoutException as error:
        raise Unreachable(f"the server was silent for {settings[TIMEOUT_SECONDS]:g} s") from error
    except httpx.ProxyError as error:
        raise Unreachable(f"the proxy refused ({error})") from error
    except (httpx.TooManyRedirects, httpx.InvalidURL, httpx.UnsupportedProtocol) as error:
        raise Failed("its address, or a redirection, leads nowhere") from error
    except httpx.HTTPError as error:
        raise Unreachable(f"the server cannot be reached ({error})") from error

    # Imported late: the readers take longer to load than an unchanged refresh takes to run.
    from warehouse.download.content import check_content

    has_length = "Content-Length" in answer.headers or "Transfer-Encoding" in answer.headers
    check_content(remote, target, end_was_announced=has_length)
    told = {ask: answer.headers.get(name, "") for name, ask in _CONDITIONS.items()}
    return {ask: value for ask, value in told.items() if value and value.isascii()}


def _require_success(answer: httpx.Response, remote: Remote) -> None:
    status = answer.status_code
    said = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in (408, 429) or status >= 500:
        wait = _seconds_in(answer.headers.get("Retry-After", ""))
        too_long = f", and asks for a wait of over {LONGEST_WAIT_SECONDS // 60} minutes"
        raise Unreachable(said + (too_long if wait > LONGEST_WAIT_SECONDS else ""), wait)
    if status in (404, 410):
        raise Absent(said)
    if status == 403 and remote.publisher == "bls":
        raise Failed(f"{said}; check the setting {CONTACT.name}")
    if status != 200:
        raise Failed(said)


def _seconds_in(retry_after: str) -> float:
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0.0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


def _save(answer: httpx.Response, remote: Remote, target: Path) -> None:
    total = int(answer.headers.get("Content-Length", 0)) or None
    deadline = time.monotonic() + LONGEST_TRANSFER_SECONDS
    with target.open("wb") as file:
        for piece in answer.iter_bytes():
            file.write(piece)
            if file.tell() > LARGEST_FILE_BYTES or time.monotonic() > deadline:
                raise Failed("the transfer does not end")
            done = answer.num_bytes_downloaded
            log.debug(f"{remote.name}: {done / 1e6:.0f} MB", extra={"progress": (done, total)})
        file.flush()
        os.fsync(file.fileno())
