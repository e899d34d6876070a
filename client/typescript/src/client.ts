// The client: the generated methods, and those that need more than the document says.

import { isObject } from "./answers.js";
import type { Change, Results } from "./batch.js";
import { Caller } from "./caller.js";
import { type FeedPage, type FeedQuery, followFeed, readFeed } from "./feed.js";
import { Changes } from "./generated/changes.js";
import { Operations } from "./generated/operations.js";
import type { BulkCheckRequest, CheckRequest, Decision, Values } from "./generated/schemas.js";
import type { CallOptions, ChangeOptions, Config } from "./options.js";
import { serverTimeLimit } from "./request.js";
import { Transport } from "./transport.js";

/**
 * Calls Ambit with one credential. A client never changes, and caches nothing. Pass IDs as they are: it encodes them.
 *
 * P is the type of your model's permissions, which `ambit model constants --language typescript` prints.
 */
export class Ambit<P extends string = string> extends Operations<P> {
  /** Makes no request. */
  constructor(config: Config);
  /** @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- This form is left out of the published types.
  constructor(caller: Caller);
  constructor(from: Config | Caller) {
    super(from instanceof Caller ? from : new Caller(new Transport(from)));
  }

  /** Returns a client that works in a tenant. It throws an InvalidError if the ID is empty. */
  in(tenantId: string): Ambit<P> {
    return new Ambit(this.caller.naming("Ambit-Tenant", tenantId));
  }

  /**
   * Returns a client that acts for a person, with their rights only. It needs an admin service key.
   * It throws an InvalidError if the ID is empty, so that nothing runs with the key's own rights by mistake.
   */
  as(userId: string): Ambit<P> {
    return new Ambit(this.caller.naming("Ambit-Actor", userId));
  }

  /** Returns a client that adds values for the model's conditions to its checks, explanations and lookups. */
  given(values: Values): Ambit<P> {
    return new Ambit(this.caller.given(values));
  }

  /** Reports whether a person may do something. An unknown person or object is false. If Ambit cannot know, it rejects. */
  async check(body: CheckRequest<P>, options?: CallOptions): Promise<boolean> {
    return (await this.decide(body, options)).allowed;
  }

  /** Is `check` with the whole decision, which names the values that a condition lacked. */
  decide(body: CheckRequest<P>, options?: CallOptions): Promise<Decision> {
    return this.caller.data(
      { method: "POST", path: "/api/v1/check", repeat: "freely", body: this.caller.inContext(body) },
      options,
      ({ data }) => isDecision(data),
    );
  }

  /** Answers up to 1,000 checks from one snapshot, in order. */
  async checkBulk(body: BulkCheckRequest<P>, options?: CallOptions): Promise<boolean[]> {
    return (await this.decideBulk(body, options)).map(({ allowed }) => allowed);
  }

  /** Is `checkBulk` with the whole decisions. */
  decideBulk(body: BulkCheckRequest<P>, options?: CallOptions): Promise<Decision[]> {
    return this.caller.data(
      { method: "POST", path: "/api/v1/check/bulk", repeat: "freely", body: this.caller.inContext(body) },
      options,
      ({ data }) => Array.isArray(data) && data.length === body.checks.length && data.every(isDecision),
    );
  }

  /**
   * Makes up to 1,000 changes in one tenant, in order, and all or none. `describe` returns them, as in
   * `(change) => [change.putUser("kim", { role: "viewer" })]`. If one fails, the error's `operation` is its position.
   */
  async batch<const C extends readonly Change[]>(describe: (change: Changes<P>) => C, options?: ChangeOptions): Promise<Results<C>> {
    const operations = describe(new Changes());
    return this.caller.data(
      { method: "POST", path: "/api/v1/batch", repeat: "with key", body: { operations }, patience: serverTimeLimit },
      options,
      ({ data }) => Array.isArray(data) && data.length === operations.length,
    );
  }

  /** Returns one page of the events of this client's tenant, or of all tenants, oldest first. */
  listEvents(query: FeedQuery = {}, options?: CallOptions): Promise<FeedPage> {
    return readFeed(this.caller, query, options);
  }

  /**
   * Yields a page whenever there are new events or a new cursor to store. `wait` is 25 seconds by default.
   * It ends without an error when the signal is aborted, and throws if a request fails after its retries.
   */
  followEvents(query: FeedQuery = {}, options?: CallOptions): AsyncGenerator<FeedPage, void, undefined> {
    return followFeed(this.caller, query, options);
  }
}

function isDecision(data: unknown): boolean {
  return isObject(data) && typeof data.allowed === "boolean";
}
