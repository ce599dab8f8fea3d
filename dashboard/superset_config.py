"""Superset's settings for one person on one machine. `server` names this file to it."""

import os
from pathlib import Path

SECRET_KEY = Path(os.environ["SUPERSET_HOME"], "secret").read_text()
TRUSTED_HOSTS = ["127.0.0.1", "localhost"]

# The browser may load nothing from another host, which stops Superset's tracking pixel and maps.
TALISMAN_ENABLED = True
TALISMAN_CONFIG = {
    "content_security_policy": {
        "default-src": ["'self'", "blob:", "data:"],
        "style-src": ["'self'", "'unsafe-inline'"],
        "script-src": ["'self'", "'strict-dynamic'"],
        "base-uri": ["'self'"],
        "object-src": ["'none'"],
    },
    "content_security_policy_nonce_in": ["script-src"],
    "force_https": False,
    "session_cookie_secure": False,
}
