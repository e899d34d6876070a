// Checks and runs the programs of docs/client-typescript.md, and shows what the type checker refuses.
// test/apps/typescript_test.go has put them in the folder "manual", beside the model's permissions.ts.

import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";

import pg from "pg";

import { receiver, serve } from "./loopback.js";
import { adminKey, connect } from "./tenant.js";

const { equal, deepEqual, match } = assert;

process.env.AMBIT_SERVICE_KEY = adminKey;
const acme = connect().in("acme");
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: "manual" });

const accepted = [
  'const allowed: boolean = await acme.check({ permission: "agent.view" });',
  "const mine: Permission[] = await acme.lookupPermissions({});",
  'await acme.createGrant("kim", { resource_type: "agent", resource_id: "a", permissions: ["view", Permission.AgentUpdate] });',
  'await new Ambit({ url: "", token: "" }).check({ permission: "any.text" });',
  'const [{ data: kim }, { data: none }] = await acme.batch((c) => [c.putUser("kim", {}), c.deleteUser("lee")]); kim.role; none satisfies null;',
  '(await acme.batch((c) => ["kim"].map((id) => c.putUser(id, {}))))[0]?.data.role;',
];
const refused = [
  "await acme.check({ permission: Permission.AgentVeiw });",
  'await acme.check({ permission: "agent.veiw" });',
  'await acme.as("kim").given({}).explainCheck({ permission: "agent.veiw" });',
  'await acme.checkBulk({ checks: [{ permission: "agent.veiw" }] });',
  'acme.lookupResources({ permission: "agent.veiw", type: "agent" });',
  'acme.lookupUsers({ permission: "agent.veiw" });',
  'await acme.lookupFilter({ permission: "agent.veiw", type: "agent" });',
  'await acme.createAPIKey({ permissions: ["agent.veiw"] });',
  'await acme.createGrant("kim", { resource_type: "agent", resource_id: "a", permissions: ["veiw"] });',
  'await acme.batch((change) => [change.putRole("auditor", { permissions: ["agent.veiw"] })]);',
  'new Guard(acme, { identify: () => undefined }).require("agent.veiw");',
  'new Guard(acme, { identify: () => undefined }).requireOn("agent.veiw", "agent", "id");',
  'await acme.putUser("kim", { rol: "viewer" });',
  'acme.listUsers({ status: "asleep" });',
  '(await acme.getUser("kim")).nmae;',
];

test("the manual's programs pass the strict type checker, and misspelt names do not", async () => {
  const imports = [
    'import { Ambit } from "@ambit-authz/client";',
    'import { Guard } from "@ambit-authz/client/express";',
    'import { acme } from "./ambit.js";',
    'import { Permission } from "./permissions.js";',
  ];
  const lines = [...imports, ...accepted, ...refused];
  await writeFile("manual/misspelt.ts", lines.join("\n"));
  const sources = (await readdir("manual")).filter((name) => name.endsWith(".ts"));
  // Without the DOM's types and without skipLibCheck, the package's declarations must stand on Node's alone.
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--lib", "es2022", "--types", "node"];
  const { stdout } = await node("../node_modules/typescript/bin/tsc", ...flags, ...sources).catch((failure) => failure);
  const faults = stdout.split("\n").filter((line) => /^\S/.test(line));
  deepEqual(faults.map((fault) => lines[/^misspelt\.ts\((\d+),/.exec(fault)?.[1] - 1] ?? fault), refused, stdout);
});

test("the first request", async () => {
  equal((await node("check.mjs")).stdout, "true\n");
});

test("changes, lists and errors", async () => {
  equal((await node("people.js")).stdout, "kim viewer\nforbidden\n");
});

test("a batch", async () => {
  equal((await node("batch.js")).stdout, "201 qa\n");
});

test("the filter", async (t) => {
  const db = new pg.Client(process.env.DATABASE_URL);
  await db.connect();
  t.after(() => db.end());
  await db.query(`CREATE TABLE agents (tenant_id, id, environment_id, assessment_id) AS VALUES
    ('acme', 'sales-bot', 'staging', NULL), ('acme', 'billing-bot', 'production', NULL), ('globex', 'other-bot', 'staging', NULL)`);
  equal((await node("agents.js")).stdout, "[ { id: 'sales-bot' } ]\n");
});

test("the guard", async (t) => {
  const url = await serve(t, (await import("../manual/app.js")).app);
  const visit = (method, path, user) => fetch(url + path, { method, headers: { "X-User": user } });
  equal(await (await visit("POST", "/agents/sales-bot/restart", "jdoe")).text(), "Restarted sales-bot");
  equal((await visit("POST", "/agents/billing-bot/restart", "jdoe")).status, 403);
  equal((await visit("GET", "/billing", "ada")).status, 200);
  equal((await visit("GET", "/billing", "")).status, 401);
});

test("the feed", async (t) => {
  const follower = spawn(process.execPath, ["follow.js"], { cwd: "manual", stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => follower.kill());
  match(String(await once(follower.stdout, "data")), /^acme \w+\.\w+\n/);
  while (!(await readFile("manual/cursor.txt", "utf8").catch(() => ""))) await setTimeout(20);
});

test("the webhook", async (t) => {
  const hook = await receiver(t);
  process.env.AMBIT_WEBHOOK_SECRET = (await acme.createWebhook({ url: hook.url, event_types: ["app.*"] })).secret;
  await acme.createAuditEvent({ event_type: "app.printed" });
  const { body, headers } = await hook.next();
  const signed = Object.fromEntries(Object.entries(headers).filter(([name]) => /^(webhook-|content-type)/.test(name)));

  const url = await serve(t, (await import("../manual/receiver.js")).app);
  const deliver = async (body) => (await fetch(`${url}/ambit-events`, { method: "POST", headers: signed, body })).status;
  const logged = t.mock.method(console, "log", () => {});
  deepEqual([await deliver(body), await deliver("{}")], [204, 400]);
  deepEqual(logged.mock.calls.map((call) => call.arguments), [["acme", "app.printed"]]);
});
