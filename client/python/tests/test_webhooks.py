"""Verifying deliveries that the real server signed."""

import base64
from datetime import UTC, datetime, timedelta

import pytest
from proxy import Answer, Proxy

from ambit import InvalidError, NewOwner, WebhookError, verify_webhook

OTHER_SECRET = "whsec_" + base64.b64encode(b"another secret, of 32 bytes too.").decode()


@pytest.fixture(scope="module")
def delivered(admin):
    """A webhook's secret, an event, and the headers and the body with which the server delivered it."""
    acme = admin.in_tenant(admin.create_tenant(owner=NewOwner(id="ada")).id)
    with Proxy("") as receiver:
        receiver.script.append(Answer(204))
        webhook = acme.create_webhook(receiver.url, event_types=["app.*"])
        event = acme.create_audit_event("app.restarted", details={"by": "Zoë <&>"})
        request = receiver.arrivals.get(timeout=60)
        acme.delete_webhook(webhook.id)
    return webhook.secret, event, {name.lower(): value for name, value in request.headers.items()}, request.body


def test_a_delivery_gives_its_event(delivered):
    secret, event, headers, body = delivered
    assert verify_webhook(secret, headers, body) == event
    assert verify_webhook(secret, {name.title(): value for name, value in headers.items()}, body) == event
    among_others = f"v1,AAAA v1a,AAAA {headers['webhook-signature']} nonsense"
    assert verify_webhook(secret, headers | {"webhook-signature": among_others}, body) == event


def test_anything_altered_is_refused(delivered):
    secret, _, headers, body = delivered
    altered = [
        {name: value for name, value in headers.items() if name != missing}
        for missing in ("webhook-id", "webhook-timestamp", "webhook-signature")
    ]
    altered += [
        headers | {"webhook-id": "another"},
        headers | {"webhook-timestamp": str(int(headers["webhook-timestamp"]) + 1)},
        headers | {"webhook-timestamp": "9" * 5000},
        headers | {"webhook-timestamp": "soon"},
        headers | {"webhook-signature": headers["webhook-signature"].replace("v1,", "v2,")},
        headers | {"webhook-signature": "v1,é"},
    ]
    for arguments in [(OTHER_SECRET, headers, body), (secret, headers, body + b" ")] + [
        (secret, each, body) for each in altered
    ]:
        with pytest.raises(WebhookError):
            verify_webhook(*arguments)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_tolerance_is_five_minutes(delivered, direction):
    secret, event, headers, body = delivered
    sent = datetime.fromtimestamp(int(headers["webhook-timestamp"]), UTC)
    assert verify_webhook(secret, headers, body, now=sent + direction * timedelta(seconds=300)) == event
    with pytest.raises(WebhookError, match="five minutes"):
        verify_webhook(secret, headers, body, now=sent + direction * timedelta(seconds=301))


@pytest.mark.parametrize("secret", ["", "whsec_", "whsec_not base64", "whsec_é"])
def test_a_bad_secret_is_the_receivers_fault(delivered, secret):
    _, _, headers, body = delivered
    with pytest.raises(InvalidError):
        verify_webhook(secret, headers, body)
