// The feed of events, and the verifying of webhooks.

import assert from "node:assert/strict";
import { test } from "node:test";

import { CursorExpiredError, InvalidError, SignatureError, UnavailableError, verifyWebhook } from "@ambit-authz/client";
import { Webhook, WebhookVerificationError } from "standardwebhooks";

import { failure, forward, loseAnswer, receiver, script, success } from "./loopback.js";
import { connect, newTenant } from "./tenant.js";

const { equal, deepEqual, rejects, throws } = assert;

const record = (tenant, name) => tenant.createAuditEvent({ event_type: `app.${name}`, details: { note: "é <b> 😀" } });

async function typesFrom(feed, count) {
  const types = [];
  for await (const { events, cursor } of feed) {
    types.push(...events.map((event) => event.event_type));
    if (types.length >= count) return { types, cursor };
  }
}

test("the feed gives each event once, and resumes from a stored cursor", async (t) => {
  const { id, tenant } = await newTenant();
  const oldest = await tenant.listEvents({ limit: 1 });
  deepEqual([oldest.events.length, oldest.hasMore], [1, true]);

  const feed = tenant.followEvents({ from: "now", limit: 1 });
  deepEqual((await feed.next()).value.events, []);
  const following = typesFrom(feed, 2);
  for (const name of ["one", "two", "three", "four"]) await record(tenant, name);
  const { types, cursor } = await following;
  deepEqual(types, ["app.one", "app.two"]);

  const losing = connect({ url: (await script(t, loseAnswer, forward)).url }).in(id);
  deepEqual((await typesFrom(losing.followEvents({ cursor, from: "now" }), 2)).types, ["app.three", "app.four"]);
});

test("a long poll outlasts the client's timeout", async () => {
  const { tenant } = await newTenant();
  const { cursor } = await tenant.listEvents({ from: "now" });
  deepEqual((await tenant.listEvents({ cursor, wait: 2500 }, { timeout: 2000, retries: 0 })).events, []);
});

test("following goes on past empty pages, and ends quietly with its signal", async (t) => {
  const stop = new AbortController();
  const empty = (cursor) => success(200, [], { next_cursor: cursor, has_more: false });
  const server = await script(t, empty("a"), empty("a"), empty("b"), () => stop.abort());
  const cursors = [];
  for await (const { cursor } of connect({ url: server.url }).followEvents({ from: "now" }, { signal: stop.signal })) cursors.push(cursor);
  deepEqual(cursors, ["a", "b"]);
  deepEqual(server.requests.map(({ url }) => url.split("?")[1]), ["from=now", "cursor=a&wait=25s", "cursor=a&wait=25s", "cursor=b&wait=25s"]);
});

test("following fails rather than start again", async (t) => {
  const follow = async (answer, query) => connect({ url: (await script(t, answer)).url }).followEvents(query).next();
  await rejects(follow(failure(410, "cursor_expired"), { cursor: "old" }), CursorExpiredError);
  await rejects(follow(success(200, []), { cursor: "a" }), UnavailableError);
  await rejects(follow(forward, { cursor: "nonsense" }), { name: "InvalidError", code: "invalid_cursor" });
  for (const wait of [0, -1, "25s", 61_000]) await rejects(typesFrom(connect().followEvents({ from: "now", wait }), 1), InvalidError);
});

async function realDelivery(t) {
  const { tenant } = await newTenant();
  const hook = await receiver(t);
  const { secret } = await tenant.createWebhook({ url: hook.url, event_types: ["app.*"] });
  const event = await record(tenant, "printed");
  return { secret, event, ...(await hook.next()) };
}

test("the Standard Webhooks library itself verifies a real delivery", async (t) => {
  const { secret, event, body, headers } = await realDelivery(t);
  deepEqual(new Webhook(secret).verify(body, headers), event);
  throws(() => new Webhook(secret).verify(`${body} `, headers), WebhookVerificationError);
});

test("verifyWebhook takes a real delivery, and no altered one", async (t) => {
  const { secret, event, body, headers } = await realDelivery(t);
  const upperCase = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toUpperCase(), [value]]));
  deepEqual(verifyWebhook(secret, body, headers), event);
  deepEqual(verifyWebhook(secret, body.toString(), upperCase), event);
  deepEqual(verifyWebhook(secret, new Uint8Array(body).buffer, new Headers(headers)), event);
  deepEqual(verifyWebhook(secret, body, { ...headers, "webhook-signature": `v1,AAAA ${headers["webhook-signature"]}` }), event);

  throws(() => verifyWebhook(secret, body.toString().replace("printed", "deleted"), headers), SignatureError);
  throws(() => verifyWebhook(`whsec_${btoa("another secret")}`, body, headers), SignatureError);
  for (const name of ["webhook-id", "webhook-timestamp", "webhook-signature"]) {
    for (const value of [undefined, "1"]) throws(() => verifyWebhook(secret, body, { ...headers, [name]: value }), SignatureError);
  }

  throws(() => verifyWebhook(secret, event, headers), InvalidError);
  for (const wrong of [undefined, "", "whsec_", "whsec_!"]) throws(() => verifyWebhook(wrong, body, headers), InvalidError);
});

test("a delivery is good for five minutes, and must hold an event", () => {
  const secret = `whsec_${btoa("a secret")}`;
  const verifyAt = (minutes, body = '{"event_type": "app.printed"}') => {
    const time = new Date(Date.now() + minutes * 60_000);
    const signature = new Webhook(secret).sign("1", time, body);
    return verifyWebhook(secret, body, { "webhook-id": "1", "webhook-timestamp": `${Math.floor(time / 1000)}`, "webhook-signature": signature });
  };
  for (const minutes of [-4, 4]) equal(verifyAt(minutes).event_type, "app.printed");
  for (const minutes of [-6, 6]) throws(() => verifyAt(minutes), SignatureError);
  for (const body of ["", "{", "{}"]) throws(() => verifyAt(0, body), SignatureError);
});
