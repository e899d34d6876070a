// What a client, and each of its calls, can be told.

/** Describes an answer of Ambit's to a request that succeeded. */
export interface Answer {
  /** A `PUT` that creates has 201. A change that is recorded, but not yet in SpiceDB, has 202. */
  status: number;
  requestId: string | undefined;
  /** True if the change had been made already, and this is its first answer again. */
  replayed: boolean;
}

/** The settings that a client has, and that one call can replace. */
export interface Settings {
  /** The time for each attempt, in milliseconds. The default is 10,000. */
  timeout?: number | undefined;
  /** How often a request that got no answer, or 502, 503 or 504, is sent again. The default is 2. */
  retries?: number | undefined;
  /** Is called for each successful answer, before the method returns. */
  onAnswer?: ((answer: Answer) => void) | undefined;
}

export interface Config extends Settings {
  /** Where Ambit listens, such as `http://127.0.0.1:8080`, without `/api/v1`. */
  url: string;
  /** A service key, an API key or a session token. The constructor throws if it is undefined or empty. */
  token: string | undefined;
  /** Sends the requests in place of the global `fetch`: for your own TLS settings or tracing. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

export interface CallOptions extends Settings {
  /** Ends the call and its retries. The call then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export interface ChangeOptions extends CallOptions {
  /** Names the change, so that Ambit makes it once however often it is sent. The default is a random key. */
  idempotencyKey?: string | undefined;
}
