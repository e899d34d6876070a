"""How the client reads successes, failures, lists, and answers that are not Ambit's."""

import os
import pickle

import pytest
from proxy import Answer, refusal, success

from ambit import (
    CheckRequest,
    ConflictError,
    CursorExpiredError,
    ForbiddenError,
    InvalidError,
    NotFoundError,
    ObjectRef,
    UnauthenticatedError,
    UnavailableError,
    models,
    operations,
)

PAGE = b"<html>Not Found</html>"


def test_a_decision_is_true_only_if_it_allows(acme):
    acme.put_user("kim", role="editor")
    for ask in (acme.check, acme.explain_check):
        assert ask("doc.export", user_id="kim", context={"ip": "10.1.2.3"})
        assert not ask("doc.export", user_id="kim", context={"ip": "192.0.2.1"})
        assert not ask("doc.view", user_id="kim", resource=ObjectRef("doc", "unknown"))
        assert ask("doc.export", user_id="kim").missing == ["ip"]


def test_each_refusal_has_its_class(connect, acme):
    acme.put_user("kim")
    for kind, status, code, call in [
        (InvalidError, 400, "tenant_required", lambda: connect().get_user("kim")),
        (UnauthenticatedError, 401, "unauthenticated", connect(token="revoked").get_me),
        (ForbiddenError, 403, "forbidden", lambda: acme.acting_as("kim").delete_user("ada")),
        (NotFoundError, 404, "not_found", lambda: acme.delete_user("nobody")),
        (InvalidError, 404, "no_route", lambda: connect(os.environ["AMBIT_URL"] + "/api/v1").delete_user("kim")),
        (ConflictError, 409, "already_exists", lambda: acme.create_user(id="kim")),
        (InvalidError, 422, "invalid", lambda: acme.update_user("kim", role="no-such-role")),
    ]:
        with pytest.raises(kind) as raised:
            call()
        error = pickle.loads(pickle.dumps(raised.value))
        assert (error.status, error.code) == (status, code)
        assert str(error) == f"{error.message} ({status} {code}, request {error.request_id})"
    assert [detail.field for detail in error.details] == ["role"]


@pytest.mark.parametrize(
    ("status", "kind"),
    [(408, UnavailableError), (410, CursorExpiredError), (429, UnauthenticatedError), (500, UnavailableError)],
)
def test_other_refusals_have_their_class_and_are_not_retried(proxied, proxy, status, kind):
    proxy.script.append(refusal(status, "code", {"Retry-After": "1"}))
    with pytest.raises(kind):
        next(proxied.follow_events(cursor="stored"))
    assert len(proxy.seen) == 1


def test_an_answer_that_is_not_ambits_is_unavailable(proxied, proxy):
    calls = [
        lambda: proxied.check("doc.view", user_id="ada"),
        lambda: proxied.delete_user("kim"),
        lambda: list(proxied.list_users()),
        lambda: list(proxied.get_access_review_csv()),
        proxied.list_events,
        proxied.get_metrics,
    ]
    for answer in [
        Answer(404, PAGE),
        Answer(404, b'{"error": {"code": "not_found", "message": "No."}}'),
        Answer(200, PAGE, {"Content-Type": "text/html"}),
        Answer(200, b'{"data": {"allowed": true}}'),
        Answer(200, b"[" * 100_000),
        Answer(200, b"\xff\xfe\xfd"),
        Answer(307, headers={"Location": proxy.url + "/healthz"}),
        success(None),
        success({"allowed": "false"}),
        success({"allowed": 1}),
    ]:
        for call in calls:
            proxy.script[:], proxy.seen[:] = [answer], []
            with pytest.raises(UnavailableError):
                call()
            assert len(proxy.seen) == 1


def test_a_bulk_check_needs_an_answer_for_each_question(proxied, proxy):
    proxy.script.append(success([{"allowed": True}]))
    with pytest.raises(UnavailableError):
        proxied.check_bulk([CheckRequest(permission="doc.view")] * 2)


def test_an_export_that_is_cut_short_is_an_error(proxied, proxy):
    proxy.script.append(Answer(200, b"id,email\r\n", {"Content-Type": "text/csv", "Content-Length": "1000"}))
    with pytest.raises(UnavailableError):
        list(proxied.get_access_review_csv())
    assert len(proxy.seen) == 1


def test_a_later_servers_fields_and_values_parse(proxied, proxy):
    later = {"allowed": False, "reason": "quarantined", "message": "", "path": [], "groups": [], "score": {"of": 1}}
    proxy.script.append(success(later, region="eu"))
    reason = proxied.explain_check("doc.view").reason
    assert isinstance(reason, models.Reason)
    assert reason == reason.value == str(reason) == "quarantined"
    assert reason not in list(models.Reason)


def test_a_202_is_a_success(proxied, proxy):
    pending = []
    watched = proxied.with_options(on_pending=pending.append)
    environment = {"id": "staging", "name": "", "created_at": "2030-01-31T09:00:00Z"}
    proxy.script += [success(environment, 202, request_id="put"), success({"pending": True}, 202, request_id="delete")]
    assert watched.put_environment("staging").id == "staging"
    assert watched.delete_environment("staging") is None
    watched.put_environment("production")
    assert pending == ["put", "delete"]


def test_a_list_fetches_pages_as_it_reaches_them(acme, proxied, proxy):
    names = [f"doc-{number}" for number in range(5)]
    acme.batch([operations.put_resource("doc", name) for name in names])
    for docs, total in [
        (proxied.list_resources("doc", page_size=2), 5),
        (proxied.lookup_resources("doc.view", "doc", user_id="ada", page_size=2), None),
    ]:
        proxy.seen.clear()
        items = iter(docs)
        found = [next(items), next(items)]
        assert len(proxy.seen) == 1
        found += items
        assert (sorted(doc.id for doc in found), len(proxy.seen)) == (names, 3)

        first = docs.page()
        assert (first.items, first.total, docs.page(first.next_cursor).items) == (found[:2], total, found[2:4])
        with pytest.raises(TypeError):
            bool(docs)
