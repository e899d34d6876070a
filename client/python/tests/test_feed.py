"""Following the feed of events."""

from concurrent.futures import ThreadPoolExecutor

import httpx
from proxy import DROP, META, success


def types(pages, count):
    """Read pages until they have held some events, and return those events' types and the cursor to store."""
    found = []
    while len(found) < count:
        page = next(pages)
        found += [event.event_type for event in page.events]
    return found, page.next_cursor


def test_the_feed_resumes_from_a_stored_cursor(acme, proxied, proxy):
    start = next(proxied.follow_events(from_="now"))
    assert start.events == []
    for name in "abc":
        acme.create_audit_event(f"app.{name}")
    found, stored = types(proxied.follow_events(cursor=start.next_cursor, page_size=1), 2)
    assert found == ["app.a", "app.b"]

    acme.create_audit_event("app.d")
    proxy.script.append(DROP)
    assert types(proxied.follow_events(cursor=stored, from_="start"), 2)[0] == ["app.c", "app.d"]


def test_the_feed_begins_at_the_oldest_event(acme):
    assert types(acme.follow_events(), 1)[0][0] == "tenant.created"


def test_the_feed_waits_for_an_event(admin, tenant_id, proxied, proxy):
    pages = proxied.follow_events(from_="now")
    next(pages)
    assert "wait=" not in proxy.arrivals.get(timeout=60).target

    def record_once_asked():
        asked = proxy.arrivals.get(timeout=60)
        admin.in_tenant(tenant_id).create_audit_event("app.late")
        return asked

    with ThreadPoolExecutor() as pool:
        recording = pool.submit(record_once_asked)
        assert types(pages, 1)[0] == ["app.late"]
        assert "wait=25000ms" in recording.result().target


def test_an_empty_page_is_yielded_only_for_a_new_cursor(proxied, proxy):
    proxy.script += [success([], next_cursor=cursor, has_more=False) for cursor in ("old", "old", "new")]
    assert next(proxied.follow_events(cursor="old")).next_cursor == "new"


def test_the_timeout_is_longer_than_the_wait(connect):
    timeouts = []

    def answer(request):
        timeouts.append(request.extensions["timeout"])
        return httpx.Response(200, json={"data": [], "meta": META | {"next_cursor": "c", "has_more": False}})

    connect(timeout=3, transport=httpx.MockTransport(answer)).list_events(wait=60)
    assert timeouts == [{"connect": 3, "write": 3, "pool": 3, "read": 63}]
