// What the client sends: IDs, actors, values for conditions, pages, files and batches.

import assert from "node:assert/strict";
import { text, buffer } from "node:stream/consumers";
import { test } from "node:test";
import { inspect } from "node:util";

import { Ambit, ForbiddenError, InvalidError, NotFoundError } from "@ambit-authz/client";

import { forward, hangUp, script } from "./loopback.js";
import { adminKey, connect, doc, idsOf, newTenant, url } from "./tenant.js";

const { equal, deepEqual, match, rejects, throws } = assert;

test("an ID arrives as it was given, in a path, a header, a query and a batch", async () => {
  for (const id of ["a/b", "100%", "a%2Fb", "a b+c", "?x=1&y#z", "é😀", "e\u0301", "../users", "a\\b", "$&", "{id}", "...", "invite"]) {
    const { tenant } = await newTenant(id);
    await tenant.createUser({ id, role: "editor" });
    equal((await tenant.getUser(id)).id, id);
    const me = await tenant.as(id).getMe();
    deepEqual([me.id, me.tenant_id], [id, id]);
    const [{ data }] = await tenant.batch((change) => [change.putResource("doc", id, { owner_id: id })]);
    equal(data.id, id);
    deepEqual(await idsOf(tenant.listResources("doc", { owner_id: id })), [id]);
  }
});

test("what could not arrive as it was meant is never sent", async (t) => {
  const server = await script(t, hangUp);
  const ambit = connect({ url: server.url });
  for (const id of ["", undefined, null, 7, "\ud800"]) {
    throws(() => ambit.in(id), InvalidError);
    throws(() => ambit.as(id), InvalidError);
    await rejects(ambit.getUser(id), InvalidError);
    await rejects(ambit.listGrants(id).all(), InvalidError);
    await rejects(ambit.batch((change) => [change.deleteGroupMember("staff", id)]), InvalidError);
  }
  for (const id of [".", ".."]) await rejects(ambit.deleteGroupMember("staff", id), InvalidError);
  await rejects(ambit.listTenants({ user_id: "" }).all(), InvalidError);
  await rejects(ambit.listUsers({ q: "\ud800" }).all(), InvalidError);
  await rejects(ambit.createUser({ id: "\udc00" }), InvalidError);
  await rejects(ambit.importUsers("id\n\udc00"), InvalidError);
  await rejects(ambit.createAPIKey({ expires_at: new Date("never") }), InvalidError);
  for (const most of [NaN, Infinity, 1n]) await rejects(ambit.putCondition("small", { settings: { most } }), InvalidError);
  for (const idempotencyKey of ["", "a b", "é", "k".repeat(256)]) await rejects(ambit.deleteUser("kim", { idempotencyKey }), InvalidError);
  equal(server.requests.length, 0);
});

test("a batch can name the IDs that are made of dots", async () => {
  const { tenant } = await newTenant();
  await tenant.createGroup({ id: "staff" });
  for (const id of [".", ".."]) {
    await tenant.batch((change) => [change.putUser(id, {}), change.putGroupMember("staff", id)]);
    deepEqual(await idsOf(tenant.listGroupMembers("staff"), "user_id"), [id]);
    await tenant.batch((change) => [change.deleteGroupMember("staff", id)]);
    deepEqual(await idsOf(tenant.listGroupMembers("staff"), "user_id"), []);
  }
});

test("a bad configuration is refused, and no token is ever printed", () => {
  const addresses = [undefined, "", "127.0.0.1:8080", "ftp://127.0.0.1", `http://me:${adminKey}@127.0.0.1`, `${url}?`, `${url}#a`];
  const configs = [
    ...addresses.map((address) => ({ url: address })),
    ...[undefined, " ", `${adminKey}\nmore`].map((token) => ({ token })),
    ...[0, -1, NaN, "5"].map((timeout) => ({ timeout })),
    ...[-1, 0.5, Infinity].map((retries) => ({ retries })),
  ];
  const hidesToken = (value) => !(inspect(value, { depth: null, showHidden: true }) + JSON.stringify(value)).includes(adminKey);
  for (const config of configs) throws(() => connect(config), (error) => error instanceof InvalidError && hidesToken(error));
  assert.ok(hidesToken(connect().in("acme").as("kim")));
  assert.ok(hidesToken(connect().listUsers()));
});

test("a slash after the address and a newline after the token do no harm", async () => {
  equal((await new Ambit({ url: `${url}/`, token: `${adminKey}\n` }).getMe()).credential.kind, "admin");
});

test("acting for a person leaves the first client as it was", async () => {
  const { tenant } = await newTenant();
  await rejects(tenant.as("jdoe").deleteEnvironment("production"), ForbiddenError);
  equal(await tenant.as("jdoe").check({ permission: "doc.view", resource: doc("draft") }), true);
  equal((await tenant.getMe()).credential.kind, "admin");
});

test("given values reach every question, and a question's own come first", async () => {
  const { tenant } = await newTenant();
  const asked = { user_id: "jdoe", permission: "doc.export" };
  const question = { ...asked, resource: doc("draft") };
  deepEqual(await tenant.decide(question), { allowed: false, missing: ["rows"] });
  deepEqual(await tenant.decideBulk({ checks: [question] }), [{ allowed: false, missing: ["rows"] }]);

  const small = tenant.given({ rows: 500 }).given({ rows: 5 });
  equal(await small.check(question), true);
  equal(await small.check({ ...question, context: { rows: 500 } }), false);
  deepEqual(await small.checkBulk({ checks: [question, { ...question, context: { rows: 500 } }] }), [true, false]);
  equal((await small.explainCheck(question)).allowed, true);
  deepEqual(await idsOf(small.lookupResources({ ...asked, type: "doc" })), ["draft"]);
  deepEqual(await idsOf(small.lookupUsers({ permission: "doc.export", resource: doc("draft") })), ["ada", "jdoe"]);
  assert.ok((await small.lookupPermissions({ user_id: "jdoe", resource: doc("draft") })).includes("doc.export"));
  deepEqual((await small.lookupFilter({ ...asked, type: "doc" })).environment_ids, ["staging"]);
});

test("a list fetches each page only when it is reached", async (t) => {
  const { id, tenant } = await newTenant();
  await tenant.importResources("type,id\ndoc,a\ndoc,b\ndoc,c");
  const all = ["a", "b", "c", "contract", "draft"];
  const proxy = await script(t, forward);
  const watched = connect({ url: proxy.url }).in(id);

  const docs = watched.listResources("doc", { limit: 2, q: undefined });
  for await (const first of docs) {
    assert.ok(all.includes(first.id));
    break;
  }
  equal(proxy.requests.length, 1);
  deepEqual(await idsOf(docs), all);
  equal(proxy.requests.length, 4);
  deepEqual(await idsOf(watched.lookupResources({ user_id: "ada", permission: "doc.view", type: "doc", limit: 2 })), all);
  equal(proxy.requests.length, 7);

  const { items, nextCursor, total } = await docs.page();
  const rest = await tenant.listResources("doc", { limit: 2, cursor: nextCursor }).all();
  deepEqual([items.length, total], [2, 5]);
  deepEqual([...items, ...rest].map((item) => item.id).sort(), all);
});

test("a file is imported from text or from bytes", async () => {
  const { tenant } = await newTenant();
  const csv = (id) => `type,id\ndoc,${id}`;
  const files = [csv("é1"), Buffer.from(`\ufeff${csv("é2")}`, "utf16le"), new TextEncoder().encode(csv("é3")).buffer, new Blob([csv("é4")])];
  for (const file of files) equal((await tenant.importResources(file)).created, 1);
  deepEqual(await idsOf(tenant.listResources("doc")), ["contract", "draft", "é1", "é2", "é3", "é4"]);
  await rejects(tenant.importResources("type,id\ndoc,fine\nspaceship,x"), (error) => error.details[0].row === 3);
});

test("an export keeps its bytes and its filters", async () => {
  const { tenant } = await newTenant();
  match((await buffer(await tenant.getAccessReviewCSV())).toString(), /^\ufeff.*\r\n(.*(ada|jdoe).*\r\n){2}$/);
  const log = await text(await tenant.listAuditEventsCSV({ event_type: "tenant.created" }));
  match(log, /^.*\r\n.*tenant\.created.*\r\n$/);
  await rejects(tenant.as("jdoe").getAccessReviewCSV(), ForbiddenError);
});

test("a batch can create its own tenant", async () => {
  const results = await connect().in("new").batch((change) => [change.putTenant("new", { owner: { id: "ada" } }), change.createSession({ user_id: "ada" })]);
  equal((await connect({ token: results[1].data.token }).getMe()).tenant_id, "new");
});

test("a batch is made whole or not at all, and its error names the operation", async () => {
  const { tenant } = await newTenant();
  await rejects(
    tenant.batch((change) => [change.putUser("kim", {}), change.putUser("lee", { role: "wizard" })]),
    (error) => error instanceof InvalidError && error.operation === 1 && error.details[0].field.startsWith("operations[1]"),
  );
  await rejects(tenant.getUser("kim"), (error) => error instanceof NotFoundError && error.operation === undefined);

  const results = await tenant.batch((change) => [change.putUser("kim", {}), change.suspendUser("kim"), change.deleteResource("doc", "draft")]);
  deepEqual(results.map(({ status, data }) => [status, data?.status]), [[201, "active"], [200, "suspended"], [204, undefined]]);
});
