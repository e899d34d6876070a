// Writes a short name for each of the document's schemas.

import { type Document, nameOf, type Schema } from "./document.js";

/** The request bodies that name permissions, each with what it accepts for one. */
const permissionsIn: Record<string, string> = {
  CheckRequest: "P",
  BulkCheckRequest: "P",
  LookupResourcesRequest: "P",
  LookupUsersRequest: "P",
  LookupFilterRequest: "P",
  NewAPIKey: "P",
  RoleDefinition: "P",
  NewGrant: "P | Action<P>",
};

/** These would hide JavaScript's own. */
const renamed: Record<string, string> = { Error: "ErrorBody", Object: "ObjectName" };

/** Returns the type of a named schema, as a method of a client with the permissions P refers to it. */
export function typeNamed(name: string): string {
  return `api.${renamed[name] ?? name}${name in permissionsIn ? "<P>" : ""}`;
}

export function typeOf(schema: Schema): string {
  const name = nameOf(schema);
  if (name) return typeNamed(name);
  if (schema.items) return `${typeOf(schema.items)}[]`;
  if (schema.type === "string") return "string";
  throw new Error(`The schema ${JSON.stringify(schema)} needs a name.`);
}

export function writeSchemas(document: Document): string {
  const aliases = Object.entries(document.components.schemas)
    .filter(([name]) => !name.endsWith("Response"))
    .map(([name, schema]) => {
      const type = `components["schemas"]["${name}"]`;
      const permission = permissionsIn[name];
      if (permission) return `export type ${name}<P extends string = string> = WithPermissions<${type}, ${permission}>;`;
      if (schema.properties?.permission) throw new Error(`${name} names a permission, so add it to permissionsIn.`);
      return `export type ${renamed[name] ?? name} = ${type};`;
    });
  return `import type { Action, WithPermissions } from "../permissions.js";
import type { components } from "./openapi.js";

${aliases.join("\n")}
`;
}
