// Reads from the OpenAPI document what the generated methods depend on.

export interface Schema {
  $ref?: string;
  type?: string;
  items?: Schema;
  properties?: Record<string, Schema>;
}

interface Parameter {
  $ref?: string;
  name: string;
  in: "path" | "query" | "header";
  required?: boolean;
}

interface Message {
  $ref?: string;
  required?: boolean;
  content?: Record<string, { schema: Schema }>;
}

interface Described {
  operationId: string;
  tags: string[];
  summary: string;
  description?: string;
  parameters?: Parameter[];
  requestBody?: Message;
  responses: Record<string, Message>;
}

const methods = ["get", "post", "put", "patch", "delete"] as const;

export interface Document {
  paths: Record<string, { parameters?: Parameter[] } & Partial<Record<(typeof methods)[number], Described>>>;
  components: { schemas: Record<string, Schema> };
}

export interface Operation {
  id: string;
  method: string;
  path: string;
  tags: string[];
  summary: string;
  description: string | undefined;
  /** The names of the path's parameters, in order. */
  ids: string[];
  query: Parameter[];
  /** Whether it takes an Idempotency-Key. */
  keyed: boolean;
  /** The JSON body's schema, by name. */
  body: { name: string; required: boolean } | undefined;
  /** Whether the body is a file. */
  upload: boolean;
  /** The schema of `data` in the answer, if it has any. */
  data: Schema | undefined;
  /** Whether the answer is a page of a list. */
  paged: boolean;
  /** The answer's media type, if it can be other than JSON. */
  media: string | undefined;
}

const json = "application/json";

/** Returns the last part of a reference, which is the component's name. */
export function nameOf(schema: Schema | undefined): string | undefined {
  return schema?.$ref?.split("/").at(-1);
}

export function operationsOf(document: Document): Operation[] {
  return Object.entries(document.paths).flatMap(([path, item]) =>
    methods.flatMap((method) => {
      const described = item[method];
      return described ? [operationOf(document, method.toUpperCase(), path, item.parameters ?? [], described)] : [];
    }),
  );
}

function operationOf(document: Document, method: string, path: string, shared: Parameter[], described: Described): Operation {
  const parameters = [...shared, ...(described.parameters ?? [])].map((parameter) => resolve(document, parameter));
  const request = resolve(document, described.requestBody ?? {});
  const bodySchema = request.content?.[json]?.schema;
  const bodyName = nameOf(bodySchema);
  if (bodySchema && !bodyName) throw new Error(`The body of ${described.operationId} must be a named schema.`);
  // A 202 has the data of the usual answer, or only says that a deletion is pending.
  const answer = resolve(document, described.responses["200"] ?? described.responses["201"] ?? {}).content ?? {};
  const envelope = resolve(document, answer[json]?.schema ?? {}).properties;
  return {
    id: described.operationId,
    method,
    path,
    tags: described.tags,
    summary: described.summary,
    description: described.description,
    ids: path.match(/(?<=\{)\w+/g) ?? [],
    query: parameters.filter((parameter) => parameter.in === "query"),
    keyed: parameters.some((parameter) => parameter.name === "Idempotency-Key"),
    body: bodyName ? { name: bodyName, required: request.required ?? false } : undefined,
    upload: request.content !== undefined && !bodySchema,
    data: envelope?.data,
    paged: nameOf(envelope?.meta) === "ListMeta",
    media: Object.keys(answer).find((type) => type !== json),
  };
}

function resolve<T extends { $ref?: string }>(document: Document, node: T): T {
  if (!node.$ref) return node;
  const keys = node.$ref.split("/").slice(1);
  return keys.reduce<unknown>((parent, key) => (parent as Record<string, unknown>)[key], document) as T;
}
