"""Decides whether a failed attempt is worth another, and how long to pause before it."""

import random
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx

_FIRST_PAUSE = 0.25
_LONGEST_BACKOFF = 4.0
_LONGEST_RETRY_AFTER = 30.0
_PASSING_STATUSES = (502, 503, 504)


def pause_after(attempt: int, outcome: httpx.Response | httpx.RequestError) -> float | None:
    """Return the seconds to pause after an attempt, counting from 0, or None if there should be no other."""
    if isinstance(outcome, httpx.Response):
        asked = _retry_after(outcome.headers.get("Retry-After", ""))
        if outcome.status_code not in _PASSING_STATUSES or asked > _LONGEST_RETRY_AFTER:
            return None
    elif isinstance(outcome, httpx.TransportError):
        asked = 0
    else:
        return None
    backoff = min(_FIRST_PAUSE * 2.0 ** min(attempt, 16), _LONGEST_BACKOFF)
    return asked + random.uniform(backoff / 2, backoff)


def _retry_after(header: str) -> float:
    """Return the seconds that the header asks for, as a number or as a date. An unreadable one asks for none."""
    if header.isascii() and header.isdigit():
        return float(header)
    try:
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0)
    except (TypeError, ValueError):
        return 0
