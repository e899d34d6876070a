// A list whose pages are fetched as they are reached.

export interface Page<T> {
  items: T[];
  /** Pass it as `cursor` to get the next page. It is undefined on the last. */
  nextCursor: string | undefined;
  /** How many items match in all. Lookups do not count them. */
  total: number | undefined;
}

/** A list. Nothing is sent until you read it, and each reading starts again at the call's `cursor`. */
export class Listing<T> implements AsyncIterable<T> {
  readonly #fetchPage: (cursor?: string) => Promise<Page<T>>;

  constructor(fetchPage: (cursor?: string) => Promise<Page<T>>) {
    this.#fetchPage = fetchPage;
  }

  /** Returns only the first page, of at most `limit` items. */
  page(): Promise<Page<T>> {
    return this.#fetchPage();
  }

  /** Returns the whole list or fails, and never returns a part. */
  async all(): Promise<T[]> {
    const items: T[] = [];
    for await (const item of this) items.push(item);
    return items;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T, void, undefined> {
    let cursor: string | undefined;
    do {
      const page = await this.#fetchPage(cursor);
      yield* page.items;
      cursor = page.nextCursor;
    } while (cursor);
  }
}
