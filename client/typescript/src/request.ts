// Turns a call into a path, a query and a body, and refuses what could not arrive as it was meant.

import { InvalidError } from "./errors.js";

/** The contents of a CSV file or an .xlsx workbook. */
export type Upload = string | Uint8Array | ArrayBuffer | Blob;

/** One use of an operation. Nothing in it is encoded yet. */
export interface Call {
  method: string;
  /** The document's path, such as `/api/v1/users/{id}`. */
  path: string;
  /** When the request may be sent again. */
  repeat: "freely" | "with key" | "never";
  /** The values of the path's parameters, in order. */
  ids?: string[];
  query?: Record<string, string | number | boolean | null | undefined> | undefined;
  body?: object | undefined;
  file?: Upload;
  /** How long Ambit may rightly take, in milliseconds. It is added to the timeout. */
  patience?: number;
}

/** The limit that Ambit puts on a request, in milliseconds. A large import or batch can use much of it. */
export const serverTimeLimit = 30_000;

/** Reports whether a string has no UTF-8 form. Encoding it would replace a part, and so turn one ID into another. */
export function hasLoneSurrogate(text: string): boolean {
  return /\p{Surrogate}/u.test(text);
}

/** Percent-encodes an ID for a path or a header. `what` names it in an error. */
export function encodeID(id: unknown, what: string): string {
  if (typeof id !== "string" || id === "") throw new InvalidError(`${what} must be a string that is not empty.`);
  return encodeText(id, what);
}

function encodeText(text: string, what: string): string {
  if (hasLoneSurrogate(text)) throw new InvalidError(`${what} must be well-formed Unicode.`);
  return encodeURIComponent(text);
}

/** Fills in the path's IDs. Those made of dots are encoded too, since they would otherwise be steps in the path. */
export function pathOf({ path, ids = [] }: Call): string {
  let position = 0;
  return path.replace(/\{\w+\}/g, (name) => {
    const id = encodeID(ids[position++], `The ${name} of ${path}`);
    return id === "." || id === ".." ? "%2E".repeat(id.length) : id;
  });
}

/** Returns the path and the query of a request that `fetch` is to send. */
export function targetOf(call: Call): string {
  // fetch resolves these two as steps in the path even when they are percent-encoded.
  if (call.ids?.some((id) => id === "." || id === "..")) {
    throw new InvalidError(`The IDs "." and ".." cannot be sent in ${call.path}, because fetch would ask for another path.`);
  }
  const query = Object.entries(call.query ?? {}).flatMap(([name, value]) => {
    if (value === undefined || value === null) return [];
    // Ambit ignores an empty filter, so an empty ID would list everyone's objects.
    const encode = name.endsWith("_id") ? encodeID : encodeText;
    return `${encodeURIComponent(name)}=${encode(String(value), `The parameter ${name}`)}`;
  });
  return pathOf(call) + (query.length > 0 ? `?${query.join("&")}` : "");
}

/** Returns the body in a form that does not change, so that every attempt sends the same bytes. */
export function bodyOf({ body, file }: Call): { type: string; content: string | Blob } | undefined {
  if (typeof file === "string") {
    if (hasLoneSurrogate(file)) throw new InvalidError("The file must be well-formed Unicode.");
    return { type: "text/csv", content: file };
  }
  if (file !== undefined) return { type: "application/octet-stream", content: new Blob([file as BlobPart]) };
  if (body === undefined) return undefined;
  try {
    return { type: "application/json", content: JSON.stringify(body, refuseLosses) };
  } catch (cause) {
    throw cause instanceof InvalidError ? cause : new InvalidError("The body cannot be written as JSON.", { cause });
  }
}

/** JSON has `null` for NaN and for an invalid date, and Ambit would take that for an omitted limit or deadline. */
function refuseLosses(this: Record<string, unknown>, field: string, value: unknown): unknown {
  if (hasLoneSurrogate(field) || (typeof value === "string" && hasLoneSurrogate(value))) {
    throw new InvalidError(`The field ${JSON.stringify(field)} must be well-formed Unicode.`);
  }
  if ((typeof value === "number" && !Number.isFinite(value)) || (value === null && this[field] instanceof Date)) {
    throw new InvalidError(`The field ${JSON.stringify(field)} must be a finite number or a valid date.`);
  }
  return value;
}
