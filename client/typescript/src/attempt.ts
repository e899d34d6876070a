// One HTTP exchange, with its time limit and its cancellation.

import { UnavailableError } from "./errors.js";

/** The longest time that setTimeout can wait. It fires at once for more. */
const longestTimer = 2 ** 31 - 1;

/** The connection failed or the time ran out, which is worth another attempt. */
export class NoAnswerError extends UnavailableError {}

export class Attempt {
  readonly #controller = new AbortController();

  constructor(
    private readonly origin: string,
    private readonly timeout: number,
    private readonly cancel: AbortSignal | undefined,
  ) {}

  /** The signal to give to fetch. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Runs a step of the exchange, which has the whole timeout. If the step fails, the connection is let go. */
  async run<T>(step: () => Promise<T>): Promise<T> {
    const abort = (): void => {
      this.#controller.abort();
    };
    const timer = setTimeout(abort, Math.min(this.timeout, longestTimer));
    this.cancel?.addEventListener("abort", abort);
    try {
      this.cancel?.throwIfAborted();
      return await step();
    } catch (error) {
      abort();
      this.cancel?.throwIfAborted();
      throw error;
    } finally {
      clearTimeout(timer);
      this.cancel?.removeEventListener("abort", abort);
    }
  }

  /** Waits on the network, and reports any failure as a NoAnswerError. */
  async network<T>(wait: () => Promise<T>): Promise<T> {
    try {
      return await wait();
    } catch (cause) {
      if (this.signal.aborted) throw new NoAnswerError(`${this.origin} did not answer within ${this.timeout} ms.`);
      throw new NoAnswerError(`The connection to ${this.origin} failed.`, { cause });
    }
  }
}
