// Reads the feed of events, by the page or without end.

import type { Caller } from "./caller.js";
import { InvalidError } from "./errors.js";
import type { AuditEvent, FeedStart } from "./generated/schemas.js";
import type { CallOptions } from "./options.js";

export interface FeedQuery {
  /** A cursor that you stored. The feed goes on after it. */
  cursor?: string | undefined;
  /** Where to begin if there is no cursor: at the oldest event, which is the default, or after the newest. */
  from?: FeedStart | undefined;
  /** How long Ambit holds a request while there is no event, in milliseconds. It is at most 60,000. */
  wait?: number | undefined;
  /** The most events on a page. */
  limit?: number | undefined;
}

export interface FeedPage {
  /** The events, oldest first. There may be none. */
  events: AuditEvent[];
  /** Store it once you have handled the events. */
  cursor: string;
  /** More events may be waiting already. */
  hasMore: boolean;
}

export async function readFeed(caller: Caller, { cursor, from, wait, limit }: FeedQuery, options?: CallOptions): Promise<FeedPage> {
  if (wait !== undefined && !(Number.isInteger(wait) && wait >= 0)) throw new InvalidError("The wait must be a whole number of milliseconds.");
  const query = { ...(cursor ? { cursor } : { from }), limit, wait: wait ? `${wait / 1000}s` : undefined };
  const { data, meta } = await caller.envelope(
    { method: "GET", path: "/api/v1/events", repeat: "freely", query, patience: wait ?? 0 },
    options,
    (answer) => Array.isArray(answer.data) && Boolean(answer.meta.next_cursor),
  );
  return { events: data as AuditEvent[], cursor: meta.next_cursor ?? "", hasMore: meta.has_more === true };
}

export async function* followFeed(caller: Caller, query: FeedQuery, options?: CallOptions): AsyncGenerator<FeedPage, void, undefined> {
  const { wait = 25_000 } = query;
  if (wait === 0) throw new InvalidError("To follow the feed, the wait must be more than 0.");
  for (let cursor = query.cursor; ; ) {
    let page: FeedPage;
    try {
      // Without a cursor the request does not wait. If it were held and then retried, "now" would have moved past events.
      page = await readFeed(caller, { ...query, cursor, wait: cursor ? wait : 0 }, options);
    } catch (error) {
      if (options?.signal?.aborted) return;
      throw error;
    }
    const moved = page.cursor !== cursor;
    cursor = page.cursor;
    if (moved || page.events.length > 0) yield page;
  }
}
