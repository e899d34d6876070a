// Writes the client's method for each operation, and the methods that describe a batch's changes.

import type { Document, Operation } from "./document.js";
import { typeNamed, typeOf } from "./schemas.js";

/** src/client.ts has these, because their arguments or results differ from the document's. */
const handWritten = new Set(["check", "checkBulk", "batch", "listEvents"]);

/** A batch changes one tenant, so it cannot hold the changes under these paths. */
const outsideBatches = /^\/api\/v1\/(batch|platform|webhooks|sso-connections)\b/;

export function writeOperations(document: Document, operations: Operation[]): string {
  const methods = operations.filter(({ id }) => !handWritten.has(id)).flatMap((operation) => methodsOf(document, operation));
  return `import type { Caller } from "../caller.js";
import type { Listing } from "../listing.js";
import type { CallOptions, ChangeOptions } from "../options.js";
import type { Upload } from "../request.js";
import type { operations } from "./openapi.js";
import type * as api from "./schemas.js";

/** The query parameters of an operation. The method's name chooses the format. */
export type Query<O extends keyof operations> = Omit<NonNullable<operations[O]["parameters"]["query"]>, "format">;

/** The API's operations, each named by its operationId. */
export class Operations<P extends string> {
  protected constructor(protected readonly caller: Caller) {}

${methods.join("\n\n")}
}
`;
}

export function writeChanges(operations: Operation[]): string {
  const methods = operations
    .filter(({ keyed, upload, path }) => keyed && !upload && !outsideBatches.test(path))
    .map((operation) => {
      const result = `Change<${operation.data ? typeOf(operation.data) : "null"}>`;
      return method(operation, operation.id, parametersOf(operation), result, `changeOf(${callOf(operation)})`);
    });
  return `import { type Change, changeOf } from "../batch.js";
import type * as api from "./schemas.js";

/** Describes changes for a batch. Its methods take what the client's do, and send nothing. */
export class Changes<P extends string = string> {
${methods.join("\n\n")}
}
`;
}

function methodsOf(document: Document, operation: Operation): string[] {
  const { id, data, media, body, keyed } = operation;
  const parameters = [...parametersOf(operation), `options?: ${keyed ? "ChangeOptions" : "CallOptions"}`];
  const takesContext = body && document.components.schemas[body.name]?.properties?.context;
  const call = callOf(operation, takesContext ? { body: "this.caller.inContext(body)" } : {});
  const calling = (result: string, how: string, ...more: string[]): string =>
    method(operation, id, parameters, result, `this.caller.${how}(${[call, ...more, "options"].join(", ")})`);

  if (!data) return [media ? calling("Promise<string>", "text", `"${media}"`) : calling("Promise<void>", "perform")];
  if (!operation.paged || !data.items) return [calling(`Promise<${id === "lookupPermissions" ? "P[]" : typeOf(data)}>`, "data")];
  const listing = calling(`Listing<${typeOf(data.items)}>`, "list");
  return media === "text/csv" ? [listing, exportOf(operation)] : [listing];
}

function exportOf(operation: Operation): string {
  const filtered = operation.query.some(({ name }) => !["limit", "cursor", "format"].includes(name));
  const filters = filtered ? [`query?: Omit<Query<"${operation.id}">, "limit" | "cursor">`] : [];
  const call = callOf(operation, { query: `{ ${filtered ? "...query, " : ""}format: "csv" }` });
  return method(
    { ...operation, description: "This form streams every match as CSV." },
    `${operation.id}CSV`,
    [...idsOf(operation), ...filters, "options?: CallOptions"],
    "Promise<ReadableStream<Uint8Array>>",
    `this.caller.stream(${call}, "text/csv", options)`,
  );
}

function idsOf({ ids }: Operation): string[] {
  return ids.map((name) => `${camelCase(name)}: string`);
}

function parametersOf(operation: Operation): string[] {
  const { id, body, upload, query } = operation;
  return [
    ...idsOf(operation),
    ...(body ? [`body${body.required ? "" : "?"}: ${typeNamed(body.name)}`] : []),
    ...(upload ? ["file: Upload"] : []),
    ...(query.length > 0 ? [`query${query.some(({ required }) => required) ? "" : "?"}: Query<"${id}">`] : []),
  ];
}

/** Returns the source of the operation's Call. `replaced` has the source of fields that differ from the usual. */
function callOf(operation: Operation, replaced: Record<string, string> = {}): string {
  const { method, path, ids, keyed, tags } = operation;
  const asks = method === "GET" || tags.includes("Checks");
  const fields = {
    method: `"${method}"`,
    path: `"${path}"`,
    repeat: keyed ? '"with key"' : asks ? '"freely"' : '"never"',
    ...(ids.length > 0 && { ids: `[${ids.map(camelCase).join(", ")}]` }),
    ...(operation.body && { body: "body" }),
    ...(operation.upload && { file: "file" }),
    ...(operation.query.length > 0 && { query: "query" }),
    ...replaced,
  };
  return `{ ${Object.entries(fields).map(([name, value]) => (name === value ? name : `${name}: ${value}`)).join(", ")} }`;
}

function method(operation: Operation, name: string, parameters: string[], result: string, value: string): string {
  const paragraphs = [`${operation.summary}.`, operation.description?.trim() ?? [], `\`${operation.method} ${operation.path}\``].flat();
  const lines = paragraphs.join("\n\n").replaceAll("*/", "*\\/").split("\n");
  return `  /**
${lines.map((line) => `   * ${line}`.trimEnd()).join("\n")}
   */
  ${name}(${parameters.join(", ")}): ${result} {
    return ${value};
  }`;
}

function camelCase(name: string): string {
  return name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
}
