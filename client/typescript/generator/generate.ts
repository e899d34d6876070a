// Writes the generated part of the package: node generate.js DOCUMENT FOLDER.

import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

import openapiTS, { astToString } from "openapi-typescript";
import { parse } from "yaml";

import { type Document, operationsOf } from "./document.js";
import { writeChanges, writeOperations } from "./methods.js";
import { writeSchemas } from "./schemas.js";

const [source, folder] = process.argv.slice(2);
if (!source || !folder) throw new Error("Name the OpenAPI document, and the folder to write to.");

const text = await readFile(source, "utf8");
const document = parse(text) as Document;
const operations = operationsOf(document);
const files = {
  // A field that has a default, such as a lookup's limit, must stay optional in a request.
  "openapi.ts": astToString(await openapiTS(text, { defaultNonNullable: false, silent: true })),
  "schemas.ts": writeSchemas(document),
  "operations.ts": writeOperations(document, operations),
  "changes.ts": writeChanges(operations),
};
for (const [name, code] of Object.entries(files)) {
  await writeFile(join(folder, name), `// Code generated from api/openapi.yaml by \`make generate\`. DO NOT EDIT.\n\n${code}`);
}
