// The changes of a batch, and the types of their results.

import { type Call, pathOf } from "./request.js";

declare const result: unique symbol;

/** One operation of a batch, whose result has data of the type T. */
export interface Change<T = unknown> {
  method: string;
  /** The route without `/api/v1`, with its IDs percent-encoded. */
  path: string;
  body?: object | undefined;
  /** Only the type checker sees this field. */
  readonly [result]?: T;
}

/** For each change, the status and the data that it would have had alone. A deletion's data is null. */
export type Results<C extends readonly Change[]> = {
  -readonly [N in keyof C]: { status: number; data: C[N] extends Change<infer T> ? T : never };
};

export function changeOf<T>(call: Call): Change<T> {
  return { method: call.method, path: pathOf(call).slice("/api/v1".length), body: call.body };
}
