// What the client makes of refusals, of answers that are not Ambit's, and of no answer.

import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { inspect } from "node:util";

import { AmbitError, ConflictError, ForbiddenError, InvalidError, NotFoundError, UnauthenticatedError, UnavailableError } from "@ambit-authz/client";

import { failure, forward, hangUp, loseAnswer, page, script, staySilent, success } from "./loopback.js";
import { adminKey, checkKey, connect, doc, idsOf, newTenant, url } from "./tenant.js";

const { equal, deepEqual, rejects } = assert;

const question = { user_id: "jdoe", permission: "doc.view", resource: doc("draft") };
const keysOf = (server) => server.requests.map((request) => request.headers["idempotency-key"]);

test("each refusal has its class, its code and its request's ID", async () => {
  const { id, tenant } = await newTenant();
  const refusals = [
    [() => tenant.createUser({ id: "kim", role: "wizard" }), InvalidError, 422, "invalid"],
    [() => connect().listUsers().all(), InvalidError, 400, "tenant_required"],
    [() => connect({ token: "revoked" }).getMe(), UnauthenticatedError, 401, "unauthenticated"],
    [() => connect({ token: checkKey }).in(id).deleteUser("jdoe"), ForbiddenError, 403, "forbidden"],
    [() => tenant.getUser("nobody"), NotFoundError, 404, "not_found"],
    [() => connect({ url: `${url}/api/v1` }).in(id).deleteUser("jdoe"), InvalidError, 404, "no_route"],
    [() => tenant.createEnvironment({ id: "staging" }), ConflictError, 409, "already_exists"],
  ];
  for (const [call, Class, status, code] of refusals) {
    await rejects(call, (error) => {
      assert.ok(error instanceof Class && error instanceof AmbitError, inspect(error));
      deepEqual([error.name, error.status, error.code], [Class.name, status, code]);
      assert.match(error.requestId, /^req_/);
      return true;
    });
  }
  await rejects(refusals[0][0], (error) => error.details[0].field === "role");
});

test("an answer that is not Ambit's is no verdict, and is not retried", async (t) => {
  const elsewhere = await script(t, success(200, { allowed: true }));
  const answers = [
    page(404, "<h1>Not Found</h1>"),
    page(404, '{"error": {"code": "not_found", "message": "No."}}'),
    page(403, "Forbidden"),
    page(200, "<h1>Sign in</h1>", { "Content-Type": "text/html" }),
    page(200, '{"data": {"allowed": true}}'),
    page(200, "null"),
    success(200, null),
    page(307, "", { Location: elsewhere.url }),
  ];
  for (const answer of answers) {
    const server = await script(t, answer);
    const ambit = connect({ url: server.url });
    const calls = [ambit.check(question), ambit.deleteUser("kim"), ambit.listUsers().all(), ambit.getAccessReviewCSV(), ambit.getOpenAPI()];
    await Promise.all(calls.map((call) => rejects(call, { name: "UnavailableError", code: undefined })));
    equal(server.requests.length, calls.length);
  }
  equal(elsewhere.requests.length, 0);
});

test("a check fails closed on an answer of the wrong shape", async (t) => {
  for (const answer of [success(200, {}), success(200, { allowed: "false" }), success(200, [{ allowed: true }]), page(204)]) {
    const ambit = connect({ url: (await script(t, answer)).url });
    await rejects(ambit.check(question), UnavailableError);
    await rejects(ambit.checkBulk({ checks: [question, question] }), UnavailableError);
  }
});

test("an answer without end is given up", async (t) => {
  const piece = Buffer.alloc(1 << 20, " ");
  const server = await script(t, (request, response) => response.on("drain", () => response.write(piece)).write(piece));
  await rejects(connect({ url: server.url, timeout: 60_000 }).getMe(), /not in Ambit's format/);
});

test("a change whose answer was lost is made once", async (t) => {
  const { id, tenant } = await newTenant();
  const proxy = await script(t, loseAnswer, forward);
  const answers = [];
  const ambit = connect({ url: proxy.url, onAnswer: ({ status, replayed }) => answers.push([status, replayed]) }).in(id);

  const first = await ambit.createResource("folder", {});
  deepEqual(await idsOf(tenant.listResources("folder")), [first.id]);
  const second = await ambit.createResource("folder", {});
  deepEqual(await idsOf(tenant.listResources("folder")), [first.id, second.id].sort());
  deepEqual(answers, [[201, true], [201, false]]);
  const [lost, retried, next] = keysOf(proxy);
  equal(retried, lost);
  assert.notEqual(next, lost);
});

test("a deletion, an import and a batch whose answers were lost succeed", async (t) => {
  const { id } = await newTenant();
  const losing = async () => connect({ url: (await script(t, loseAnswer, forward)).url }).in(id);
  equal(await (await losing()).deleteUser("jdoe"), undefined);
  equal((await (await losing()).importResources(Buffer.from("type,id\ndoc,memo"))).created, 1);
  equal((await (await losing()).batch((change) => [change.createUser({ id: "kim" })]))[0].status, 201);
});

test("the error of a change has the key with which to send it again", async (t) => {
  const { id, tenant } = await newTenant();
  const proxy = await script(t, loseAnswer);
  const error = await connect({ url: proxy.url, retries: 0 }).in(id).createResource("folder", {}).catch((error) => error);
  assert.ok(error instanceof UnavailableError);
  assert.ok(!inspect(error, { depth: null, showHidden: true }).includes(adminKey));
  const { idempotencyKey } = error;
  deepEqual(keysOf(proxy), [idempotencyKey]);

  const folder = await tenant.createResource("folder", {}, { idempotencyKey });
  deepEqual(await idsOf(tenant.listResources("folder")), [folder.id]);
  await rejects(tenant.createResource("folder", { name: "Other" }, { idempotencyKey }), { name: "InvalidError", code: "idempotency_mismatch" });
});

test("only a failure that may pass is retried", { concurrency: true }, async (t) => {
  const cutShort = (request, response) => response.write('{"data":', () => response.destroy());
  const cases = {
    "no answer": [hangUp, 3, UnavailableError],
    "half an answer": [cutShort, 3, UnavailableError],
    "a proxy's 502": [page(502, "Bad Gateway"), 3, UnavailableError],
    "a 503": [failure(503, "unavailable"), 3, UnavailableError],
    "a proxy's 504": [page(504, ""), 3, UnavailableError],
    "a Retry-After of an hour": [failure(503, "unavailable", { "Retry-After": "3600" }), 1, UnavailableError],
    "a Retry-After of a far date": [failure(503, "unavailable", { "Retry-After": "Thu, 01 Jan 2099 00:00:00 GMT" }), 1, UnavailableError],
    "a 500": [failure(500, "internal"), 1, UnavailableError],
    "a 429": [failure(429, "too_many_failures", { "Retry-After": "1" }), 1, UnauthenticatedError],
    "a 409": [failure(409, "in_use"), 1, ConflictError],
  };
  const run = ([name, [answer, attempts, Class]]) =>
    t.test(name, async (t) => {
      const server = await script(t, answer);
      await rejects(connect({ url: server.url }).check(question), Class);
      deepEqual(keysOf(server), Array(attempts).fill(undefined));
    });
  await Promise.all(Object.entries(cases).map(run));
});

test("pauses grow, vary, and add to Retry-After", async (t) => {
  const server = await script(t, hangUp, hangUp, failure(503, "unavailable", { "Retry-After": "7" }), success(200, { allowed: true }));
  // The client's pauses are noted and skipped. With this random number, each is five eighths of its longest.
  t.mock.method(Math, "random", () => 0.25);
  const pauses = [];
  const real = setTimeout;
  t.mock.method(globalThis, "setTimeout", (wake, time, ...rest) => {
    if (!new Error().stack.includes("dist/retries.js")) return real(wake, time, ...rest);
    pauses.push(time);
    return real(wake, 0);
  });
  equal(await connect({ url: server.url }).check(question, { retries: 3 }), true);
  deepEqual(pauses, [125, 250, 7500]);
});

test("a check that is recorded is not retried", async (t) => {
  const server = await script(t, hangUp);
  const ambit = connect({ url: server.url });
  const audited = { ...question, audit: true };
  await rejects(ambit.check(audited), UnavailableError);
  await rejects(ambit.explainCheck(audited), UnavailableError);
  await rejects(ambit.checkBulk({ checks: [question, audited] }), UnavailableError);
  equal(server.requests.length, 3);
});

test("an attempt that times out is retried", async (t) => {
  const server = await script(t, staySilent);
  let attempts = 0;
  const counting = (url, init) => (attempts++, fetch(url, init));
  await rejects(connect({ url: server.url, timeout: 50, retries: 1, fetch: counting }).getMe(), { name: "UnavailableError", message: /within 50 ms/ });
  equal(attempts, 2);
});

test("a 202 is a success, and is not sent again", async (t) => {
  const server = await script(t, success(202, { id: "kim" }), success(202, { pending: true }));
  const statuses = [];
  const options = { onAnswer: ({ status }) => statuses.push(status) };
  deepEqual(await connect({ url: server.url }).putUser("kim", {}, options), { id: "kim" });
  equal(await connect({ url: server.url }).deleteUser("kim", options), undefined);
  deepEqual([statuses, server.requests.length], [[202, 202], 2]);
});

test("a signal ends a call before it starts, while it waits for an answer, and between attempts", async (t) => {
  const reason = new Error("The visitor left.");
  const isReason = (error) => error === reason;
  const waiting = new AbortController();
  const server = await script(t, () => waiting.abort(reason));
  await rejects(connect({ url: server.url }).getMe({ signal: AbortSignal.abort(reason) }), isReason);
  await rejects(connect({ url: server.url }).getMe({ signal: waiting.signal }), isReason);
  equal(server.requests.length, 1);

  const pausing = new AbortController();
  const busy = t.mock.fn(async () => {
    setTimeout(() => pausing.abort(reason), 20);
    return new Response("", { status: 503, headers: { "Retry-After": "30" } });
  });
  await rejects(connect({ fetch: busy }).getMe({ signal: pausing.signal }), isReason);
  equal(busy.mock.callCount(), 1);
});

test("a call leaves no listener on its signal", async (t) => {
  const { signal } = new AbortController();
  await connect({ url: (await script(t, hangUp, forward)).url }).getMe({ signal });
  deepEqual(getEventListeners(signal, "abort"), []);
});

test("an export that is cut or stalls fails, and does not pass for a short file", async (t) => {
  for (const cut of [true, false]) {
    let answer;
    const server = await script(t, (request, response) => (answer = response.writeHead(200, { "Content-Type": "text/csv" })).write("id\r\n"));
    const stream = await connect({ url: server.url, timeout: 500, retries: 10 }).getAccessReviewCSV();
    if (cut) answer.destroy();
    await rejects(text(stream), UnavailableError);
  }
});
