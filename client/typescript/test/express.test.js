// The Express guard, in front of real routes.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Guard } from "@ambit-authz/client/express";
import express from "express";

import { hangUp, page, script, serve } from "./loopback.js";
import { checkKey, connect, newTenant } from "./tenant.js";

const { equal, deepEqual } = assert;

const { id: tenantId, tenant } = await newTenant();

/** Serves an app. `visit` returns a status and an error's code, and fails unless the handler ran for exactly the 200s. */
async function startApp(t, config = {}, options = {}) {
  const causes = [];
  const guard = new Guard(connect({ token: checkKey, retries: 0, ...config }), {
    identify: async ({ query }) => (query.user === undefined ? undefined : { tenantId: query.tenant ?? tenantId, userId: query.user }),
    onError: (error) => causes.push(error.name),
    ...options,
  });
  let handled = 0;
  const handler = (request, response) => response.json({ handled: ++handled });
  const app = express().set("env", "test");
  app.get("/billing", guard.require("billing.view"), handler);
  app.get("/billing", handler);
  app.get("/docs/:id", guard.requireOn("doc.update", "doc", "id"), handler);
  app.get("/docs/:id/export", guard.requireOn("doc.export", "doc", "id"), handler);
  app.get("/wrong-parameter/:id", guard.requireOn("doc.update", "doc", "doc_id"), handler);
  app.get("/no-type/:id", guard.requireOn("doc.update", "", "id"), handler);
  app.get("/wrong-permission", guard.require("billing.veiw"), handler);
  const url = await serve(t, app);

  async function visit(path) {
    const before = handled;
    const response = await fetch(url + path);
    equal(handled - before, response.ok ? 1 : 0, path);
    equal(response.headers.get("Retry-After"), response.status === 503 ? "1" : null);
    const body = await response.json().catch(() => ({}));
    return `${response.status} ${body.error?.code ?? ""}`.trim();
  }
  return { visit, causes };
}

test("a handler runs only for those who have the permission", async (t) => {
  const { visit, causes } = await startApp(t);
  await tenant.createResource("doc", { id: "a/b%", owner_id: "jdoe", parent: { type: "environment", id: "staging" } });
  for (const path of ["/billing?user=ada", "/docs/draft?user=jdoe", "/docs/a%2Fb%25?user=jdoe"]) equal(await visit(path), "200", path);
  for (const path of ["/billing", "/billing?user="]) equal(await visit(path), "401 unauthenticated", path);
  const denied = [
    "/billing?user=jdoe",
    "/billing?user=stranger",
    "/billing?user=ada&tenant=unknown",
    "/docs/contract?user=jdoe",
    "/docs/unknown?user=ada",
    // These are no IDs at all.
    "/billing?user=ada&tenant=",
    `/billing?user=ada&tenant=${"t".repeat(65)}`,
    "/billing?user=a%0Ada",
    "/docs/%00?user=ada",
    "/docs/%C2%85?user=ada",
    `/docs/${"é".repeat(129)}?user=ada`,
  ];
  for (const path of denied) equal(await visit(path), "403 forbidden", path);
  deepEqual(causes, []);
});

test("a revocation holds at the next request", async (t) => {
  const { visit } = await startApp(t);
  await tenant.createUser({ id: "kim", role: "editor" });
  equal(await visit("/docs/draft?user=kim"), "200");
  await tenant.suspendUser("kim");
  equal(await visit("/docs/draft?user=kim"), "403 forbidden");
});

test("conditions get the request's values", async (t) => {
  const { visit } = await startApp(t, {}, { given: ({ query }) => ({ rows: Number(query.rows) }) });
  equal(await visit("/docs/draft/export?user=jdoe&rows=5"), "200");
  equal(await visit("/docs/draft/export?user=jdoe&rows=500"), "403 forbidden");
});

test("a mistake in the set-up is a 500, and its cause is reported", async (t) => {
  const { visit, causes } = await startApp(t);
  for (const path of ["/wrong-parameter/draft", "/no-type/draft", "/wrong-permission"]) equal(await visit(`${path}?user=ada`), "500 internal", path);
  deepEqual(causes, ["InvalidError", "InvalidError", "InvalidError"]);

  const logged = t.mock.method(console, "error", () => {});
  const revoked = await startApp(t, { token: "revoked" }, { onError: undefined });
  equal(await revoked.visit("/billing?user=ada"), "500 internal");
  equal(logged.mock.calls[0].arguments[0].name, "UnauthenticatedError");
});

test("no answer from Ambit is a 503", async (t) => {
  for (const answer of [hangUp, page(200, "OK")]) {
    const { visit, causes } = await startApp(t, { url: (await script(t, answer)).url });
    equal(await visit("/billing?user=ada"), "503 unavailable");
    deepEqual(causes, ["UnavailableError"]);
  }
});

test("whatever the app's own functions throw, no handler runs", async (t) => {
  for (const thrown of [new Error("The session store is down."), undefined, "route"]) {
    for (const name of ["identify", "given"]) {
      const { visit } = await startApp(t, {}, { [name]: () => Promise.reject(thrown) });
      equal(await visit("/billing?user=ada"), "500");
    }
  }
});
