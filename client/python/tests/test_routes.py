"""Every operation of the OpenAPI document is called through both clients, against the real server."""

import inspect
import os
import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import pytest
import yaml
from proxy import Answer, Proxy

from ambit import Ambit, AsyncAmbit, CheckRequest, NewOwner, ObjectRef, operations

ROOT = Path(os.environ["AMBIT_ROOT"])
DOCUMENT = yaml.load((ROOT / "api/openapi.yaml").read_bytes(), yaml.CSafeLoader)
OPERATIONS = {
    operation["operationId"]: (method.upper(), path, item.get("parameters", []) + operation.get("parameters", []))
    for path, item in DOCUMENT["paths"].items()
    for method, operation in item.items()
    if method != "parameters"
}
PLAN = ObjectRef("doc", "plan")
SOON = datetime.now(UTC).replace(microsecond=0) + timedelta(hours=1)


def ids(items):
    return sorted(item.id for item in items)


@pytest.mark.parametrize("client", [Ambit, AsyncAmbit])
def test_each_operation_has_a_method_that_takes_its_query_and_body(client):
    methods = {name.replace("_", ""): getattr(client, name) for name in dir(client) if not name.startswith("_")}
    assert [id for id in OPERATIONS if id.lower() not in methods] == []
    for id, (method, path, parameters) in OPERATIONS.items():
        body = DOCUMENT["paths"][path][method.lower()].get("requestBody", {"content": {}})["content"]
        fields = set(resolve(body["application/json"]["schema"])["properties"]) if "application/json" in body else set()
        fields |= {each["name"] for each in map(resolve, parameters) if each["in"] != "header"}
        taken = {name.removesuffix("_") for name in inspect.signature(methods[id.lower()]).parameters}
        assert fields - taken <= {"limit", "cursor", "format"}, id


def resolve(node):
    if "$ref" not in node:
        return node
    *_, section, name = node["$ref"].split("/")
    return DOCUMENT["components"][section][name]


def test_every_route_is_called(connect, proxy, tenant_id):
    ambit = connect(proxy.url)
    acme = ambit.in_tenant(tenant_id)
    tenants(ambit, tenant_id + "-other")
    people(acme)
    objects(acme)
    groups(acme)
    holdings(acme)
    questions(acme)
    invitations(acme)
    settings(acme)
    credentials(acme, lambda token: connect(proxy.url, token))
    staff(ambit, acme, tenant_id + "-sam")
    tables(acme)
    events(acme)
    sign_on(acme, tenant_id)
    service(ambit)

    succeeded = [seen for seen in proxy.seen if seen.answer.status < 300]
    for id, (method, path, parameters) in OPERATIONS.items():
        pattern = re.sub(r"\{\w+\}", "[^/?]+", path) + r"(\?.*)?"
        calls = [seen for seen in succeeded if seen.method == method and re.fullmatch(pattern, seen.target)]
        assert calls, f"{id} was not called"
        takes_key = any(resolve(each)["name"] == "Idempotency-Key" for each in parameters)
        assert {"Idempotency-Key" in seen.headers for seen in calls} == {takes_key}, id


def tenants(ambit, id):
    assert ambit.create_tenant(id=id, owner=NewOwner(id=id + "-ada")).id == id
    assert ambit.put_tenant(id, name="Put").name == "Put"
    assert ambit.update_tenant(id, name="Patched") == ambit.get_tenant(id)
    assert [(each.name, each.role) for each in ambit.list_tenants(user_id=id + "-ada")] == [("Patched", "owner")]
    ambit.in_tenant(id).create_user(id="heir")
    assert ambit.transfer_tenant(id, "heir").role == "owner"
    assert ambit.delete_tenant(id) is None
    assert list(ambit.list_tenants(q=id)) == []


def people(acme):
    assert acme.create_environment(id="staging").id == "staging"
    assert acme.put_environment("old", name="Old").name == "Old"
    assert acme.update_environment("old", name="Older") == acme.get_environment("old")
    assert acme.create_user(id="kim", role="editor", access_scope="scoped", environment_ids=["old"]).role == "editor"
    assert ids(acme.add_user_environment("kim", "staging").environments) == ["old", "staging"]
    acme.delete_user_environment("kim", "old")
    assert ids(acme.get_user("kim").environments) == ["staging"]
    acme.delete_environment("old")
    assert ids(acme.list_environments()) == ["staging"]

    assert acme.put_user("lee").role == "guest"
    assert acme.update_user("lee", role="viewer").role == "viewer"
    assert acme.suspend_user("lee").status == "suspended"
    assert ids(acme.list_users(status="suspended")) == ["lee"]
    assert acme.reinstate_user("lee").status == "active"
    assert acme.reset_user_mfa("lee").mfa_enabled is False
    acme.delete_user("lee")
    assert ids(acme.list_users()) == ["ada", "kim"]


def objects(acme):
    assert acme.create_resource("folder", id="work", parent=ObjectRef("environment", "staging")).id == "work"
    assert acme.put_resource("doc", "plan", parent=ObjectRef("folder", "work")).environment_id == "staging"
    assert acme.update_resource("doc", "plan", name="Plan") == acme.get_resource("doc", "plan")
    assert [result.status for result in acme.batch([operations.put_resource("doc", "draft")])] == [201]
    acme.delete_resource("doc", "draft")
    assert ids(acme.list_resources("doc")) == ["plan"]


def groups(acme):
    assert acme.create_group(id="all-staff").role is None
    assert acme.put_group("team", name="Team").name == "Team"
    assert acme.update_group("team", name="The team") == acme.get_group("team")
    assert acme.put_group_member("team", "kim", expires_at=SOON).expires_at == SOON
    acme.put_subgroup("all-staff", "team")
    assert ids(acme.list_subgroups("all-staff")) == ["team"]
    assert [member.user_id for member in acme.list_group_members("all-staff", nested=True)] == ["kim"]
    assert ids(acme.list_user_groups("kim")) == ["all-staff", "everyone", "team"]
    acme.delete_subgroup("all-staff", "team")
    acme.delete_group_member("team", "kim")
    assert ids(acme.list_user_groups("kim")) == ["everyone"]
    acme.delete_group("all-staff")
    assert ids(acme.list_groups()) == ["everyone", "team"]


def holdings(acme):
    member = acme.put_resource_member("folder", "work", "kim", "reader")
    group = acme.put_resource_group("folder", "work", "team", "reader")
    grant = acme.create_grant("kim", "doc", "plan", ["view"], expires_at=SOON)
    group_grant = acme.create_group_grant("team", "doc", "plan", ("view", "update"))
    lists = [
        acme.list_resource_members("folder", "work"),
        acme.list_resource_groups("folder", "work"),
        acme.list_grants("kim"),
        acme.list_group_grants("team"),
    ]
    assert [list(each) for each in lists] == [[member], [group], [grant], [group_grant]]
    assert [ids(entry.grants) for entry in acme.get_access_review() if entry.id == "kim"] == [[grant.id]]
    acme.delete_resource_member("folder", "work", "kim")
    acme.delete_resource_group("folder", "work", "team")
    acme.delete_grant("kim", grant.id)
    acme.delete_group_grant("team", group_grant.id)
    assert [list(each) for each in lists] == [[], [], [], []]


def questions(acme):
    assert acme.check("doc.view", user_id="kim", resource=PLAN).allowed
    checks = [CheckRequest(permission=each, user_id="kim", resource=PLAN) for each in ("doc.export", "doc.delete")]
    assert [each.allowed for each in acme.check_bulk(checks, context={"ip": "10.0.0.1"})] == [True, False]
    assert acme.explain_check("doc.delete", user_id="kim", resource=PLAN).reason == "role_lacks_permission"
    assert ids(acme.lookup_resources("doc.view", "doc", user_id="kim")) == ["plan"]
    assert ids(acme.lookup_users("doc.view", resource=PLAN)) == ["ada", "kim"]
    assert sorted(acme.acting_as("kim").lookup_permissions(resource=PLAN)) == ["doc.update", "doc.view"]
    assert acme.lookup_filter("doc.view", "doc", user_id="kim").environment_ids == ["staging"]


def invitations(acme):
    unwanted, invitation = acme.invite_user("no@example.com"), acme.invite_user("max@example.com", role="viewer")
    acme.revoke_invitation(unwanted.id)
    assert ids(acme.list_invitations(status="revoked")) == [unwanted.id]
    token = acme.resend_invitation(invitation.id).token
    assert acme.accept_invitation(token, user_id="max", email="max@example.com").role == "viewer"


def settings(acme):
    model = acme.get_model()
    assert [role.if_[0].condition for role in model.roles if role.if_] == ["office_network"]
    assert model.conditions[0].request[0].from_ == "context.ip"
    assert acme.put_role("payer", ["billing.view"]) in list(acme.list_roles())
    acme.delete_role("payer")
    assert all(role.builtin for role in acme.list_roles())
    condition = acme.put_condition("office_network", {"networks": ["192.0.2.0/24"]})
    assert condition.settings == {"networks": ["192.0.2.0/24"]}
    assert list(acme.list_conditions()) == [acme.get_condition("office_network")] == [condition]


def credentials(acme, connect):
    key = acme.acting_as("ada").create_api_key(name="Report", permissions=["doc.view"])
    assert connect(key.token).get_me().credential.kind == "api_key"
    assert ids(acme.list_api_keys(user_id="ada")) == [key.id]
    acme.revoke_api_key(key.id)
    session = connect(acme.create_session("kim").token).refresh_session()
    assert ids(acme.list_sessions(user_id="kim")) == [session.id]
    acme.revoke_session(session.id)
    assert list(acme.list_sessions()) == list(acme.list_api_keys()) == []


def staff(ambit, acme, id):
    assert ambit.put_platform_user(id, role="support") == ambit.get_platform_user(id)
    grant = acme.create_support_grant("viewer", "A ticket", SOON, user_id=id)
    assert list(acme.list_support_grants()) == [grant]
    acme.end_support_grant(grant.id)
    assert list(acme.list_support_grants()) == []
    ambit.erase_platform_user(id)
    accounts = ids(ambit.list_platform_users())
    assert "ada" in accounts
    assert id not in accounts


def tables(acme):
    assert acme.import_resources("type,id\ndoc,café\n").created == 1
    assert acme.import_users(b"id,email\nimported,imported@example.com\n", dry_run=True).dry_run
    review = b"".join(acme.get_access_review_csv())
    assert b"kim" in review
    assert b"imported" not in review


def events(acme):
    with Proxy("") as receiver:
        receiver.script += [Answer(204)] * 10
        webhook = acme.create_webhook(receiver.url, event_types=["app.*"])
        start = acme.list_events(from_="now").next_cursor
        event = acme.create_audit_event("app.restarted", resource=PLAN, details={"reason": None})
        assert event.details == {"reason": None}
        assert acme.list_events(cursor=start, wait=20).events == [event]
        assert list(acme.list_audit_events(event_type="app.restarted", since=event.created_at, until=SOON)) == [event]
        assert b"".join(acme.list_audit_events_csv(event_type="app.restarted")).count(b"\r\n") == 2

        delivery_id = receiver.arrivals.get(timeout=60).headers["webhook-id"]
        assert ids(acme.list_deliveries(webhook.id)) == [delivery_id]
        assert acme.retry_delivery(webhook.id, delivery_id).event_id == event.id
        assert acme.update_webhook(webhook.id, active=False) == acme.get_webhook(webhook.id)
        acme.delete_webhook(webhook.id)
        assert list(acme.list_webhooks()) == []


def sign_on(acme, tenant):
    acme.create_user(id="pia", email="pia@example.com")
    pia = httpx.get(os.environ["AMBIT_TEST_SIGN_ON"], params={"tenant": tenant, "email": "pia@example.com"}).json()
    assert acme.exchange_sign_in(pia["code"]).user.id == "pia"
    acme.unlink_sso_user(pia["connection_id"], "pia")
    acme.delete_sso_connection(pia["connection_id"])
    assert "/console/" in acme.create_console_link("pia").url

    draft = acme.create_sso_connection("saml", active=False)
    assert acme.update_sso_connection(draft.id, name="Okta") == acme.get_sso_connection(draft.id)
    assert ids(acme.list_sso_connections()) == [draft.id]
    token = acme.create_scim_token("Okta")
    assert ids(acme.list_scim_tokens()) == [token.id]
    acme.revoke_scim_token(token.id)


def service(ambit):
    assert ambit.get_health().status == ambit.get_readiness().status == "ok"
    assert "ambit_decisions_total" in ambit.get_metrics()
    assert ambit.get_open_api().startswith("openapi:")
