"""Verifies a webhook's deliveries, as Standard Webhooks specifies."""

import base64
import hmac
import json
import re
from collections.abc import Mapping
from datetime import UTC, datetime

from ambit._decoding import decode
from ambit.errors import InvalidError, WebhookError
from ambit.models import AuditEvent

_TOLERANCE_SECONDS = 5 * 60


def verify_webhook(secret: str, headers: Mapping[str, str], body: bytes, *, now: datetime | None = None) -> AuditEvent:
    """Return the event of a delivery, or raise WebhookError unless it was signed within five minutes of now.

    `body` must be the bytes that arrived, because JSON that was parsed and written again has another signature.
    A secret that is not a webhook's raises InvalidError, since the fault is then not the sender's.
    """
    key = _key(secret)
    found = {name.lower(): value for name, value in headers.items()}
    id, timestamp, signatures = (found.get(f"webhook-{name}", "") for name in ("id", "timestamp", "signature"))
    if not (id and signatures and re.fullmatch(r"[0-9]{1,15}", timestamp)):
        raise WebhookError("The header webhook-id, webhook-timestamp or webhook-signature is missing or malformed.")
    if abs((now or datetime.now(UTC)).timestamp() - int(timestamp)) > _TOLERANCE_SECONDS:
        raise WebhookError("The delivery's timestamp is more than five minutes from now.")
    signed = f"{id}.{timestamp}.".encode(errors="replace") + body
    expected = b"v1," + base64.b64encode(hmac.digest(key, signed, "sha256"))
    if not any(hmac.compare_digest(expected, each) for each in signatures.encode(errors="replace").split()):
        raise WebhookError("No signature of the delivery matches the secret.")
    try:
        return decode(AuditEvent, json.loads(body))
    except ValueError as error:
        raise WebhookError("The delivery is signed, but its body is not an event.") from error


def _key(secret: str) -> bytes:
    try:
        key = base64.b64decode(secret.strip().removeprefix("whsec_"), validate=True)
    except ValueError:
        key = b""
    if not key:
        raise InvalidError("secret must be a webhook's secret, which is whsec_ followed by base64.")
    return key
