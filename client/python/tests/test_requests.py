"""What the client sends, and what it refuses to send."""

import json
import os
import traceback
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

import pytest
from proxy import DROP

from ambit import OMIT, AmbitError, InvalidError, NewOwner, NotFoundError, ObjectRef, operations

ODD_IDS = ["a/b", "100%", "%2F", "a b+c", "é?#&=", "{}", "../users", "...", "名前😀"]


def test_any_text_is_an_id(connect, tenant_id):
    ambit = connect()
    for id in ODD_IDS:
        tenant = ambit.in_tenant(ambit.create_tenant(id=tenant_id + id, owner=NewOwner(id=id)).id)
        me = tenant.acting_as(id).get_me()
        assert (me.tenant_id, me.id) == (tenant_id + id, id)
        (result,) = tenant.batch([operations.put_resource("doc", id, owner_id=id)])
        assert result.data["id"] == tenant.get_resource("doc", id).id == id
        assert [doc.id for doc in tenant.list_resources("doc", owner_id=id)] == [id]


@pytest.mark.parametrize(
    "mistake",
    [
        lambda c: c.in_tenant(""),
        lambda c: c.in_tenant(None),
        lambda c: c.acting_as(""),
        lambda c: c.acting_as(None),
        lambda c: c.acting_as("\ud800"),
        lambda c: c.get_user(""),
        lambda c: c.get_user(None),
        lambda c: c.get_user("."),
        lambda c: c.get_user("x" * 70_000),
        lambda c: c.delete_group_member("team", ".."),
        lambda c: c.batch([operations.delete_group_member("team", "..")]),
        lambda c: c.batch([operations.delete_user("")]),
        lambda c: list(c.list_tenants(user_id="")),
        lambda c: c.create_user(id="\ud800"),
        lambda c: c.create_session("ada", expires_at=datetime(2099, 1, 1)),  # noqa: DTZ001
        lambda c: c.check("doc.view", context={"amount": float("nan")}),
        lambda c: c.check("doc.view", context={"ip": b"10.0.0.1"}),
        lambda c: c.check("doc.view", context={1: "one"}),
        lambda c: c.import_users(Path("team.csv")),
        lambda c: c.put_user("kim", idempotency_key=""),
        lambda c: c.put_user("kim", idempotency_key="two words"),
        lambda c: c.list_events(wait=-1),
        lambda c: next(c.follow_events(wait=0)),
        lambda c: c.with_options(timeout=0),
        lambda c: c.with_options(retries=-1),
    ],
)
def test_a_mistake_is_refused_before_it_is_sent(connect, proxy, mistake):
    with pytest.raises(InvalidError):
        mistake(connect(proxy.url))
    assert proxy.seen == []


def test_a_copy_leaves_its_original_alone(acme):
    assert acme.acting_as("ada").get_me().id == "ada"
    assert acme.get_me().id is None


def test_null_differs_from_omitted(proxied, proxy):
    proxied.put_resource("folder", "work")
    proxied.put_resource("doc", "plan", parent=ObjectRef("folder", "work"), owner_id="ada")
    proxy.seen.clear()

    doc = proxied.update_resource("doc", "plan", name="Plan", owner_id=OMIT)
    assert (doc.owner_id, doc.parent.type) == ("ada", "folder")
    doc = proxied.update_resource("doc", "plan", name=None, owner_id=None)
    assert (doc.name, doc.owner_id, doc.parent.type) == ("Plan", None, "folder")
    assert [json.loads(seen.body) for seen in proxy.seen] == [{"name": "Plan"}, {"owner_id": None}]

    (result,) = proxied.batch([operations.update_resource("doc", "plan", parent=None)])
    assert result.data["parent"]["type"] == "tenant"
    proxied.put_condition("office_network", {"networks": []})
    assert proxied.put_condition("office_network", {"networks": None}).settings == {"networks": ["10.0.0.0/8"]}


def test_an_answers_values_can_be_sent_back(acme):
    ada = acme.get_user("ada")
    assert acme.put_user("kim", access_scope=ada.access_scope).access_scope is ada.access_scope
    assert [user.id for user in acme.list_users(status=ada.status, q="kim")] == ["kim"]


def test_a_time_keeps_its_instant(acme):
    acme.put_group("team")
    deadline = datetime(2099, 1, 1, 9, tzinfo=timezone(timedelta(hours=9)))
    assert acme.put_group_member("team", "ada", expires_at=deadline).expires_at == datetime(2099, 1, 1, tzinfo=UTC)


def test_a_workbook_is_imported(connect):
    workbook = Path(os.environ["AMBIT_ROOT"], "testdata/exports/entra-by-libreoffice.xlsx").read_bytes()
    result = connect(os.environ["AMBIT_DEMO_URL"]).in_tenant("acme").import_users(workbook, dry_run=True)
    assert result.created > 0


def test_a_failed_batch_names_its_operation_and_changes_nothing(acme):
    with pytest.raises(InvalidError) as raised:
        acme.batch([operations.put_user("kim"), operations.put_user("lee", role="no-such-role")])
    assert raised.value.operation_index == 1
    assert raised.value.details[0].field.startswith("operations[1]")
    with pytest.raises(NotFoundError) as raised:
        acme.get_user("kim")
    assert raised.value.operation_index is None


@pytest.mark.parametrize(
    ("url", "token"),
    [
        ("127.0.0.1:8080", "hush"),
        ("ftp://127.0.0.1", "hush"),
        ("http://", "hush"),
        ("http://127.0.0.1:port", "hush"),
        ("http://me:hush@127.0.0.1", "hush"),
        ("http://127.0.0.1?hush", "hush"),
        ("http://127.0.0.1", " "),
        ("http://127.0.0.1", None),
        ("http://127.0.0.1", "hush\nhush"),
    ],
)
def test_a_bad_address_or_token_is_refused_without_being_quoted(connect, url, token):
    with pytest.raises(InvalidError) as raised:
        connect(url, token)
    assert "hush" not in "".join(traceback.format_exception(raised.value))


def test_tokens_are_not_printed(acme, proxied, proxy):
    session = acme.create_session("ada")
    assert session.token not in repr(session)

    proxy.script += [DROP] * 3
    with pytest.raises(AmbitError) as raised:
        proxied.get_me()
    printed = [repr(acme), repr(vars(acme)), repr(raised.value)]
    printed += traceback.format_exception(raised.value)
    assert os.environ["AMBIT_SERVICE_KEY"] not in "".join(printed)


def test_a_public_route_gets_no_credential(proxied, proxy):
    proxied.get_health()
    assert "Authorization" not in proxy.seen[0].headers
