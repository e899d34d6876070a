// Runs the conditions of real filters in PostgreSQL and in SQLite.

import assert from "node:assert/strict";
import { test } from "node:test";

import { filterToSQL, InvalidError } from "@ambit-authz/client";
import pg from "pg";
import loadSQLite from "sql.js";

import { idsOf, newTenant } from "./tenant.js";

const { deepEqual, throws } = assert;

const odd = `o'brien", {?} $1 \\`;
// Each row has a doc's ID, its environment and its folders, from the outermost.
const docs = [
  ["draft", "staging", []],
  ["contract", "production", []],
  ["loose", null, []],
  [odd, "production", []],
  ["shallow", "production", [odd]],
  ["deep", "production", [odd, "inner"]],
];
const everything = docs.map(([id]) => id);
const visible = { ada: everything, jdoe: ["draft"], nobody: [], outer: ["shallow", "deep"], inner: ["deep"], mixed: ["draft", odd, "deep"] };

const { tenant } = await newTenant();
await tenant.batch((change) => [
  change.putResource("folder", odd, { parent: { type: "environment", id: "production" } }),
  change.putResource("folder", "inner", { parent: { type: "folder", id: odd } }),
  ...docs.map(([id, environment, folders]) => {
    const holder = folders.length > 0 ? { type: "folder", id: folders.at(-1) } : { type: "environment", id: environment };
    return change.putResource("doc", id, environment ? { parent: holder } : {});
  }),
  ...["nobody", "outer", "inner", "mixed"].map((id) => change.putUser(id, {})),
  change.putResourceMember("folder", odd, "outer", { role: "reader" }),
  change.putResourceMember("folder", "inner", "inner", { role: "reader" }),
  change.putResourceMember("folder", "inner", "mixed", { role: "reader" }),
  change.createGrant("mixed", { resource_type: "doc", resource_id: odd, permissions: ["view"] }),
  change.putGroup("testers", { role: "editor", access_scope: "scoped", environment_ids: ["staging"] }),
  change.putGroupMember("testers", "mixed"),
]);

const nothing = { all: false, environment_ids: [], outside_environments: false, within: [], ids: [] };
const cases = { outside: [{ ...nothing, outside_environments: true, ids: ["draft"] }, ["draft", "loose"]] };
for (const [user, ids] of Object.entries(visible)) {
  cases[user] = [await tenant.lookupFilter({ user_id: user, permission: "doc.view", type: "doc" }), ids];
}

test("the expected rows are those that Ambit allows", async () => {
  for (const [user, ids] of Object.entries(visible)) {
    deepEqual(await idsOf(tenant.lookupResources({ user_id: user, permission: "doc.view", type: "doc" })), ids.toSorted(), user);
  }
});

test("PostgreSQL returns the allowed rows, and only the tenant's", async (t) => {
  const db = new pg.Client(process.env.DATABASE_URL);
  await db.connect();
  t.after(() => db.end());
  await db.query("CREATE TABLE docs (tenant text, id varchar(256), environment text, folders varchar(256)[])");
  for (const row of docs) await db.query("INSERT INTO docs VALUES ('ours', $1, $2, $3), ('theirs', $1, $2, $3)", row);

  for (const array of ["d.folders", "d.folders || '{}'"]) {
    for (const [name, [filter, ids]] of Object.entries(cases)) {
      const { sql, parameters } = filterToSQL(filter, { id: "d.id", environment: "d.environment", within: { folder: { array } } }, { firstParameter: 2 });
      const { rows } = await db.query(`SELECT id FROM docs d WHERE tenant = $1 AND ${sql}`, ["ours", ...parameters]);
      deepEqual(rows.map(({ id }) => id).sort(), ids.toSorted(), name);
    }
  }
});

test("SQLite returns the allowed rows, where a row has one folder", async () => {
  const db = new (await loadSQLite()).Database();
  db.run("CREATE TABLE docs (tenant, id, environment, folder)");
  for (const [id, environment, folders] of docs) {
    for (const owner of ["ours", "theirs"]) db.run("INSERT INTO docs VALUES (?, ?, ?, ?)", [owner, id, environment, folders.at(-1) ?? null]);
  }
  for (const [name, [filter, ids]] of Object.entries(cases).filter(([name]) => name !== "outer")) {
    const { sql, parameters } = filterToSQL(filter, { id: "id", environment: "environment", within: { folder: "folder" } }, { dialect: "portable" });
    const [result] = db.exec(`SELECT id FROM docs WHERE tenant = ? AND ${sql}`, ["ours", ...parameters]);
    deepEqual(result?.values.flat().sort() ?? [], ids.toSorted(), name);
  }
});

test("the text has placeholders, and no IDs", () => {
  const within = [{ type: "folder", id: "f" }, { type: "project", id: "p" }, { type: "folder", id: "g" }];
  const filter = { all: false, environment_ids: ["e"], outside_environments: true, within, ids: ["a", "b"] };
  const columns = { id: "id", environment: "env", within: { folder: "folder", project: "x || y" } };
  deepEqual(filterToSQL(filter, columns), {
    sql: "(env = ANY($1) OR env IS NULL OR folder = ANY($2) OR (x || y) = ANY($3) OR id = ANY($4))",
    parameters: [["e"], ["f", "g"], ["p"], ["a", "b"]],
  });
  deepEqual(filterToSQL(filter, columns, { dialect: "portable" }), {
    sql: "(env IN (?) OR env IS NULL OR folder IN (?, ?) OR (x || y) IN (?) OR id IN (?, ?))",
    parameters: ["e", "f", "g", "p", "a", "b"],
  });
  deepEqual(filterToSQL(nothing, {}), { sql: "(FALSE)", parameters: [] });
  deepEqual(filterToSQL({ ...nothing, all: true }, {}), { sql: "(TRUE)", parameters: [] });
});

test("a filter that cannot be written exactly is an error", () => {
  const inside = (type) => ({ ...nothing, within: [{ type, id: "f" }] });
  const needs = [{ ids: ["a"] }, { environment_ids: ["e"] }, { outside_environments: true }, inside("folder"), inside("constructor")];
  for (const need of needs) throws(() => filterToSQL({ ...nothing, ...need }, { id: " ", within: { project: "project" } }), InvalidError);
  throws(() => filterToSQL(inside("folder"), { within: { folder: { array: "folders" } } }, { dialect: "portable" }), InvalidError);
  for (const filter of [Promise.resolve(nothing), { ...nothing, all: "false" }]) throws(() => filterToSQL(filter, {}), InvalidError);
  for (const options of [{ dialect: "mysql" }, { firstParameter: 0 }]) throws(() => filterToSQL(nothing, {}, options), InvalidError);
});
