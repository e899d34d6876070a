// Calls every operation of the server's own OpenAPI document.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { NotFoundError, UnauthenticatedError } from "@ambit-authz/client";
import { parse } from "yaml";

import { receiver } from "./loopback.js";
import { connect, doc, idsOf } from "./tenant.js";

const { equal, deepEqual, match, rejects } = assert;

const operations = Object.entries(parse(await connect().getOpenAPI()).paths).flatMap(([path, item]) =>
  Object.entries(item)
    .filter(([, operation]) => operation.operationId)
    .map(([method, { operationId }]) => ({ id: operationId, route: new RegExp(`^${method.toUpperCase()} ${path.replace(/\{\w+\}/g, "[^/]+")}$`) })),
);

test("the client has a method for each operation", () => {
  assert.ok(operations.length > 90);
  deepEqual(operations.filter(({ id }) => typeof connect()[id] !== "function"), []);
});

test("each operation works", async (t) => {
  const succeeded = [];
  const recording = async (url, init) => {
    const response = await fetch(url, init);
    if (response.ok) succeeded.push(`${init.method} ${new URL(url).pathname}`);
    return response;
  };
  const ambit = connect({ fetch: recording });
  const acme = ambit.in("acme");
  const soon = new Date(Date.now() + 3_600_000).toISOString();

  await t.test("the service", async () => {
    equal((await ambit.getHealth()).status, "ok");
    equal((await ambit.getReadiness()).status, "ok");
    match(await ambit.getMetrics(), /^ambit_http_requests_total/m);
    match(await ambit.getOpenAPI(), /^openapi: /);
    equal((await ambit.getModel()).name, "client-tests");
  });

  await t.test("tenants", async () => {
    equal((await ambit.createTenant({ id: "acme", owner: { id: "ada" } })).plan, "free");
    equal((await ambit.updateTenant("acme", { plan: "pro" })).plan, "pro");
    equal((await ambit.getTenant("acme")).plan, "pro");
    equal((await ambit.putTenant("globex", { name: "Globex", owner: { id: "hank" } })).name, "Globex");
    deepEqual(await idsOf(ambit.listTenants({ user_id: "hank" })), ["globex"]);
    await ambit.in("globex").createUser({ id: "homer" });
    equal((await ambit.transferTenant("globex", { user_id: "homer" })).role, "admin");
    equal(await ambit.deleteTenant("globex"), undefined);
    await rejects(ambit.getTenant("globex"), NotFoundError);
  });

  await t.test("environments", async () => {
    equal((await acme.createEnvironment({ id: "staging" })).id, "staging");
    equal((await acme.putEnvironment("production", { name: "Live" })).name, "Live");
    await acme.updateEnvironment("staging", { name: "Staging" });
    equal((await acme.getEnvironment("staging")).name, "Staging");
    await acme.deleteEnvironment((await acme.createEnvironment({})).id);
    deepEqual(await idsOf(acme.listEnvironments()), ["production", "staging"]);
  });

  await t.test("people", async () => {
    equal((await acme.createUser({ id: "jdoe", role: "editor" })).role, "editor");
    equal((await acme.putUser("kim", { name: "Kim" })).name, "Kim");
    equal((await acme.updateUser("jdoe", { access_scope: "scoped", environment_ids: ["production"] })).access_scope, "scoped");
    await acme.addUserEnvironment("jdoe", { environment_id: "staging" });
    await acme.deleteUserEnvironment("jdoe", "production");
    deepEqual((await acme.getUser("jdoe")).environments, [{ id: "staging", name: "Staging" }]);
    equal((await acme.suspendUser("kim")).status, "suspended");
    equal((await acme.reinstateUser("kim")).status, "active");
    equal((await acme.resetUserMFA("kim")).mfa_enabled, false);
    await acme.deleteUser((await acme.createUser({ email: "brief@example.com" })).id);
    deepEqual(await idsOf(acme.listUsers()), ["ada", "jdoe", "kim"]);
  });

  await t.test("resources, their roles and grants", async () => {
    equal((await acme.createResource("folder", { id: "plans", parent: { type: "environment", id: "staging" } })).environment_id, "staging");
    equal((await acme.putResource("doc", "draft", { parent: { type: "folder", id: "plans" }, owner_id: "kim" })).owner_id, "kim");
    await acme.updateResource("doc", "draft", { owner_id: null });
    equal((await acme.getResource("doc", "draft")).owner_id, null);
    await acme.deleteResource("doc", (await acme.createResource("doc", {})).id);
    deepEqual(await idsOf(acme.listResources("doc")), ["draft"]);

    await acme.putResourceMember("folder", "plans", "kim", { role: "reader" });
    deepEqual(await idsOf(acme.listResourceMembers("folder", "plans"), "user_id"), ["kim"]);
    await acme.deleteResourceMember("folder", "plans", "kim");
    const grant = await acme.createGrant("kim", { resource_type: "doc", resource_id: "draft", permissions: ["view", "doc.update"] });
    deepEqual(await idsOf(acme.listGrants("kim")), [grant.id]);
    await acme.deleteGrant("kim", grant.id);
    deepEqual(await acme.lookupPermissions({ user_id: "kim", resource: doc("draft") }), []);
  });

  await t.test("questions", async () => {
    const question = { user_id: "jdoe", permission: "doc.update", resource: doc("draft") };
    equal(await acme.check(question), true);
    deepEqual(await acme.checkBulk({ checks: [question, { ...question, user_id: "kim" }] }), [true, false]);
    equal((await acme.explainCheck(question)).reason, "role");
    deepEqual(await idsOf(acme.lookupResources({ user_id: "jdoe", permission: "doc.view", type: "doc" })), ["draft"]);
    deepEqual(await idsOf(acme.lookupUsers({ permission: "doc.view", resource: doc("draft") })), ["ada", "jdoe"]);
    deepEqual((await acme.lookupFilter({ user_id: "jdoe", permission: "doc.view", type: "doc" })).environment_ids, ["staging"]);
  });

  await t.test("groups", async () => {
    await acme.createGroup({ id: "staff" });
    await acme.putGroup("writers", { name: "Writers" });
    await acme.updateGroup("staff", { name: "Staff" });
    equal((await acme.getGroup("staff")).name, "Staff");
    deepEqual(await idsOf(acme.listGroups({ q: "writ" })), ["writers"]);
    equal((await acme.putGroupMember("writers", "kim")).expires_at, null);
    await acme.putSubgroup("staff", "writers");
    deepEqual(await idsOf(acme.listSubgroups("staff")), ["writers"]);
    deepEqual(await idsOf(acme.listGroupMembers("staff", { nested: true }), "user_id"), ["kim"]);
    deepEqual((await acme.listUserGroups("kim").all()).find(({ id }) => id === "staff").via, ["writers"]);

    await acme.putResourceGroup("folder", "plans", "staff", { role: "reader" });
    deepEqual(await idsOf(acme.listResourceGroups("folder", "plans"), "group_id"), ["staff"]);
    await acme.deleteResourceGroup("folder", "plans", "staff");
    const grant = await acme.createGroupGrant("staff", { resource_type: "doc", resource_id: "draft", permissions: ["view"] });
    deepEqual(await idsOf(acme.listGroupGrants("staff")), [grant.id]);
    await acme.deleteGroupGrant("staff", grant.id);
    await acme.deleteSubgroup("staff", "writers");
    await acme.deleteGroupMember("writers", "kim");
    await acme.deleteGroup("writers");
    await rejects(acme.getGroup("writers"), NotFoundError);
  });

  await t.test("invitations", async () => {
    const { id } = await acme.inviteUser({ email: "lee@example.com" });
    const { token } = await acme.resendInvitation(id);
    equal((await acme.acceptInvitation({ token, user_id: "lee", email: "lee@example.com" })).id, "lee");
    await acme.revokeInvitation((await acme.inviteUser({ email: "max@example.com" })).id);
    deepEqual(await idsOf(acme.listInvitations({ status: "revoked" }), "email"), ["max@example.com"]);
  });

  await t.test("roles and conditions", async () => {
    deepEqual((await acme.putRole("auditor", { permissions: ["doc.view"] })).permissions, ["doc.view"]);
    await acme.deleteRole("auditor");
    deepEqual(await idsOf(acme.listRoles(), "name"), ["admin", "editor", "guest"]);
    await acme.putCondition("small", { settings: { most: 5 } });
    deepEqual((await acme.getCondition("small")).settings, { most: 5 });
    deepEqual(await idsOf(acme.listConditions(), "name"), ["small"]);
  });

  await t.test("keys and sessions", async () => {
    const key = await acme.as("ada").createAPIKey({ permissions: ["doc.view"] });
    deepEqual(await idsOf(acme.listAPIKeys()), [key.id]);
    await acme.revokeAPIKey(key.id);
    await rejects(connect({ token: key.token }).getMe(), UnauthenticatedError);

    const first = await acme.createSession({ user_id: "kim" });
    const session = await connect({ token: first.token, fetch: recording }).refreshSession();
    equal((await connect({ token: session.token, fetch: recording }).getMe()).id, "kim");
    deepEqual(await idsOf(acme.listSessions({ user_id: "kim" })), [session.id]);
    await acme.revokeSession(session.id);
  });

  await t.test("staff", async () => {
    await ambit.putPlatformUser("sam", { email: "sam@example.com", role: "helpdesk" });
    equal((await ambit.getPlatformUser("sam")).role, "helpdesk");
    assert.ok((await idsOf(ambit.listPlatformUsers())).includes("sam"));
    const grant = await acme.createSupportGrant({ user_id: "sam", role: "editor", reason: "A ticket", expires_at: soon });
    deepEqual(await idsOf(acme.listSupportGrants()), [grant.id]);
    await acme.endSupportGrant(grant.id);
    await ambit.erasePlatformUser("sam");
    await rejects(ambit.getPlatformUser("sam"), NotFoundError);
  });

  await t.test("imports, batches and reviews", async () => {
    equal((await acme.importUsers("id,email\nzoe,zoe@example.com")).created, 1);
    equal((await acme.importResources("type,id\ndoc,memo", { dry_run: true })).dry_run, true);
    deepEqual(await acme.batch((change) => [change.deleteUser("zoe")]), [{ status: 204, data: null }]);
    deepEqual(await idsOf(acme.getAccessReview()), ["ada", "jdoe", "kim", "lee"]);
  });

  await t.test("events and webhooks", async (t) => {
    const hook = await receiver(t);
    const { id } = await acme.createWebhook({ url: hook.url, event_types: ["user.removed"] });
    await acme.updateWebhook(id, { event_types: ["app.*"] });
    deepEqual((await acme.getWebhook(id)).event_types, ["app.*"]);
    deepEqual(await idsOf(acme.listWebhooks()), [id]);

    const { cursor } = await acme.listEvents({ from: "now" });
    const event = await acme.createAuditEvent({ event_type: "app.printed" });
    deepEqual((await acme.listEvents({ cursor, wait: 20_000 })).events, [event]);
    deepEqual(await idsOf(acme.listAuditEvents({ event_type: "app.printed" })), [event.id]);

    const deliveryId = (await hook.next()).headers["webhook-id"];
    while ((await idsOf(acme.listDeliveries(id, { status: "succeeded" }))).length === 0) await setTimeout(20);
    equal((await acme.retryDelivery(id, deliveryId)).event_id, event.id);
    equal((await hook.next()).headers["webhook-id"], deliveryId);
    await acme.deleteWebhook(id);
  });

  await t.test("sign-on", async () => {
    await acme.createUser({ id: "pia", email: "pia@example.com" });
    const pia = await (await fetch(`${process.env.AMBIT_TEST_SIGN_ON}?tenant=acme&email=pia@example.com`)).json();
    equal((await ambit.exchangeSignIn({ code: pia.code })).user.id, "pia");
    await acme.unlinkSSOUser(pia.connection_id, "pia");
    await acme.deleteSSOConnection(pia.connection_id);
    match((await acme.createConsoleLink({ user_id: "pia" })).url, /\/console\//);

    const { id } = await acme.createSSOConnection({ kind: "saml", active: false });
    deepEqual(await acme.updateSSOConnection(id, { name: "Okta" }), await acme.getSSOConnection(id));
    deepEqual(await idsOf(acme.listSSOConnections()), [id]);
    const token = await acme.createSCIMToken({ name: "Okta" });
    deepEqual(await idsOf(acme.listSCIMTokens()), [token.id]);
    await acme.revokeSCIMToken(token.id);
  });

  const missed = operations.filter(({ route }) => !succeeded.some((request) => route.test(request)));
  deepEqual(missed.map(({ id }) => id), [], "These operations have no successful call above.");
});
