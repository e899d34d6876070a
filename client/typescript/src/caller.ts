// Makes calls in one tenant and for one actor, and gives each kind of answer its shape.

import { type Envelope, envelopeReader, readNothing, streamReader, textReader } from "./answers.js";
import type { Values } from "./generated/schemas.js";
import { Listing } from "./listing.js";
import type { CallOptions, ChangeOptions } from "./options.js";
import { type Call, encodeID } from "./request.js";
import type { Transport } from "./transport.js";

export class Caller {
  readonly #transport: Transport;
  readonly #scope: Record<string, string>;
  readonly #values: Values | undefined;

  constructor(transport: Transport, scope: Record<string, string> = {}, values?: Values) {
    this.#transport = transport;
    this.#scope = scope;
    this.#values = values;
  }

  naming(header: "Ambit-Tenant" | "Ambit-Actor", id: string): Caller {
    return new Caller(this.#transport, { ...this.#scope, [header]: encodeID(id, `The ID for ${header}`) }, this.#values);
  }

  given(values: Values): Caller {
    return new Caller(this.#transport, this.#scope, { ...this.#values, ...values });
  }

  /** Adds the given values to a question's own, which come before them. */
  inContext(body: { context?: Values }): object {
    return this.#values ? { ...body, context: { ...this.#values, ...body.context } } : body;
  }

  /** Returns the answer. One that does not pass `fits` counts as not being Ambit's. */
  envelope(call: Call, options?: ChangeOptions, fits?: (envelope: Envelope) => boolean): Promise<Envelope> {
    return this.#transport.send(call, this.#scope, envelopeReader(fits), options);
  }

  async data<T>(call: Call, options?: ChangeOptions, fits?: (envelope: Envelope) => boolean): Promise<T> {
    return (await this.envelope(call, options, fits)).data as T;
  }

  perform(call: Call, options?: ChangeOptions): Promise<void> {
    return this.#transport.send(call, this.#scope, readNothing, options);
  }

  text(call: Call, media: string, options?: CallOptions): Promise<string> {
    return this.#transport.send(call, this.#scope, textReader(media), options);
  }

  stream(call: Call, media: string, options?: CallOptions): Promise<ReadableStream<Uint8Array>> {
    return this.#transport.send(call, this.#scope, streamReader(media), options);
  }

  /** A lookup takes its cursor in the body, and every other list in the query. */
  list<T>(call: Call, options?: CallOptions): Listing<T> {
    const where = call.body ? "body" : "query";
    return new Listing(async (cursor) => {
      const page = cursor === undefined ? call : { ...call, [where]: { ...call[where], cursor } };
      const { data, meta } = await this.envelope(page, options, (answer) => Array.isArray(answer.data));
      return { items: data as T[], nextCursor: meta.next_cursor, total: meta.total };
    });
  }
}
