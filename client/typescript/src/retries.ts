// Decides whether a failed request is sent again, and when.

import { NoAnswerError } from "./attempt.js";
import { InvalidError } from "./errors.js";

const firstPause = 200;
const longestPause = 5_000;
/** If Retry-After asks for more than this, the call fails rather than keep its caller waiting. */
const longestRetryAfter = 30_000;

/** Returns the milliseconds to wait before a retry, counted from 0, or undefined if there should be none. */
export function pauseBefore(retry: number, error: unknown, response: Response | undefined): number | undefined {
  // A refusal stands even if its body was lost on the way.
  const passing = response && !response.ok ? [502, 503, 504].includes(response.status) : error instanceof NoAnswerError;
  const asked = retryAfter(response?.headers.get("Retry-After") ?? "");
  if (!passing || asked > longestRetryAfter) return undefined;
  // The random part keeps clients that failed together from coming back together.
  return asked + Math.min(firstPause * 2 ** retry, longestPause) * (0.5 + Math.random() / 2);
}

/** The header holds seconds or a date. */
function retryAfter(header: string): number {
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return wait > 0 ? wait : 0;
}

/** Waits, and throws the signal's reason as soon as it has one. */
export async function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  await new Promise<void>((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener("abort", wake);
  });
  signal?.throwIfAborted();
}

/** Returns the caller's idempotency key, or a random one. */
export function keyFor(own: string | undefined): string {
  if (own === undefined) {
    // Browsers withhold crypto.randomUUID from pages that are not served over HTTPS.
    return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
  }
  if (typeof own !== "string" || !/^[!-~]{1,255}$/.test(own)) {
    throw new InvalidError("An idempotencyKey must be 1 to 255 visible ASCII characters.");
  }
  return own;
}
