// The server that test/apps/typescript_test.go started, and tenants of a test's own on it.

import { randomUUID } from "node:crypto";

import { Ambit } from "@ambit-authz/client";

export const url = process.env.AMBIT_URL;
export const adminKey = process.env.AMBIT_ADMIN_KEY;
export const checkKey = process.env.AMBIT_SERVICE_KEY;

/** Returns a client with the admin key, in no tenant. */
export function connect(config = {}) {
  return new Ambit({ url, token: adminKey, ...config });
}

/** Creates a tenant whose owner is ada. jdoe is an editor in staging, which holds the doc "draft". Production holds "contract". */
export async function newTenant(id = randomUUID()) {
  await connect().createTenant({ id, owner: { id: "ada" } });
  const tenant = connect().in(id);
  await tenant.importResources(`type,id,parent_type,parent_id
environment,staging,,
environment,production,,
doc,draft,environment,staging
doc,contract,environment,production`);
  await tenant.createUser({ id: "jdoe", role: "editor", access_scope: "scoped", environment_ids: ["staging"] });
  return { id, tenant };
}

export const doc = (id) => ({ type: "doc", id });

export const idsOf = async (listing, field = "id") => (await listing.all()).map((item) => item[field]).sort();
