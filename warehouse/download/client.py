"""What the environment gives a download: proxies, certificates and Census's API key."""

import logging
import os
import re
import ssl
from pathlib import Path

import certifi
import httpx
import truststore

from transforms.errors import PassthroughError

CENSUS_KEY = "CENSUS_API_KEY"
_CERTIFICATES = ("REQUESTS_CA_BUNDLE", "SSL_CERT_FILE", "SSL_CERT_DIR")


def open_client(timeout_seconds: float) -> httpx.Client:
    for name in ("httpx", "httpcore.http11"):
        logging.getLogger(name).addFilter(_hide_key)
    try:
        return httpx.Client(verify=_trust(), timeout=timeout_seconds)
    except (ValueError, ImportError, OSError, httpx.InvalidURL):
        # The cause is left out, because it may quote the proxy's password.
        raise PassthroughError(
            "The proxy named in the environment cannot be used. Check HTTPS_PROXY, HTTP_PROXY, "
            "ALL_PROXY and NO_PROXY; SOCKS needs `pip install socksio`."
        ) from None


def census_key() -> str:
    return os.environ.get(CENSUS_KEY, "").strip()


def without_key(text: str) -> str:
    key = census_key()
    return re.sub(r"\bkey=[^&\s\"']+", "key=...", text).replace(key, "...") if key else text


def _hide_key(record: logging.LogRecord) -> bool:
    """Census takes the key only in the address, and httpx logs every address."""
    if census_key():
        record.msg, record.args = without_key(record.getMessage()), None
    return True


def _trust() -> ssl.SSLContext:
    """The certificates that the environment names, or else the system's."""
    context: ssl.SSLContext
    named = {name: path for name in _CERTIFICATES if (path := os.environ.get(name))}
    if not named:
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(certifi.where())  # a bare container has none of its own
        return context
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    for name, path in named.items():
        try:
            if name == "SSL_CERT_DIR" or Path(path).is_dir():
                context.load_verify_locations(capath=path)
            else:
                context.load_verify_locations(cafile=path)
        except OSError as error:
            raise PassthroughError(
                f"{name} names {path}, which is not a readable file of certificates in PEM format. "
                "Correct the variable, or unset it to use the system's certificates."
            ) from error
    return context
