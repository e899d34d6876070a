// Reads answers, and takes none for Ambit's unless it has Ambit's format.

import type { Attempt } from "./attempt.js";
import { type AmbitError, classOf, UnavailableError } from "./errors.js";
import type { ErrorBody, ListMeta } from "./generated/schemas.js";

/** This is far above the largest page, and bounds what a wrong server can make the client hold. */
const maxAnswerBytes = 64 << 20;

export interface Envelope {
  data: unknown;
  meta: ListMeta & { has_more?: boolean };
}

/** Reads an answer whose status is that of a success. */
export type Reader<T> = (response: Response, attempt: Attempt) => Promise<T>;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

export function foreignAnswer(status: number): UnavailableError {
  return new UnavailableError(`The answer has the status ${status}, and is not in Ambit's format. Check the client's url.`, { status });
}

/** Returns a reader of `{data, meta}`, which must pass `fits` if that is given. */
export function envelopeReader(fits: (envelope: Envelope) => boolean = () => true): Reader<Envelope> {
  return async (response, attempt) => {
    const answer = await readAnswer(response, attempt);
    if (!answer || !isObject(answer.data) || !fits(answer)) throw foreignAnswer(response.status);
    return answer;
  };
}

/** Reads the answer to a deletion, which has a body only if it is a 202. */
export async function readNothing(response: Response, attempt: Attempt): Promise<void> {
  if (response.status !== 204) await envelopeReader()(response, attempt);
}

export function textReader(media: string): Reader<string> {
  return async (response, attempt) => {
    requireMedia(response, media);
    return readText(response, attempt);
  };
}

/** Returns a reader that hands on the body as it comes. Each piece has the timeout anew. */
export function streamReader(media: string): Reader<ReadableStream<Uint8Array>> {
  return (response, attempt) => {
    requireMedia(response, media);
    const pieces = response.body?.getReader();
    if (!pieces) throw foreignAnswer(response.status);
    const stream = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const piece = await attempt.run(() => attempt.network(() => pieces.read()));
        if (piece.done) controller.close();
        else controller.enqueue(piece.value);
      },
      cancel: (reason) => pieces.cancel(reason),
    });
    return Promise.resolve(stream);
  };
}

/** Returns the error that an answer other than a success stands for. */
export async function readFailure(response: Response, attempt: Attempt): Promise<AmbitError> {
  const answer = response.status >= 400 ? await readAnswer(response, attempt) : undefined;
  const error = answer?.error;
  if (!answer || typeof error?.code !== "string" || typeof error.message !== "string") return foreignAnswer(response.status);
  const Failure = classOf(response.status, error.code);
  const details = Array.isArray(error.details) ? error.details : [];
  return new Failure(error.message, { status: response.status, code: error.code, details, requestId: answer.meta.request_id });
}

function requireMedia(response: Response, media: string): void {
  if (!response.headers.get("Content-Type")?.startsWith(media)) throw foreignAnswer(response.status);
}

type Parsed = Envelope & { error?: Partial<ErrorBody> | null };

/** Returns undefined unless the body is JSON with Ambit's `meta`. */
async function readAnswer(response: Response, attempt: Attempt): Promise<Parsed | undefined> {
  const text = await readText(response, attempt);
  try {
    const answer: unknown = JSON.parse(text);
    return isObject(answer) && isObject(answer.meta) && typeof answer.meta.request_id === "string" ? (answer as unknown as Parsed) : undefined;
  } catch {
    return undefined;
  }
}

async function readText(response: Response, attempt: Attempt): Promise<string> {
  const pieces = response.body?.getReader();
  if (!pieces) return "";
  const decoder = new TextDecoder();
  let text = "";
  for (let size = 0; size <= maxAnswerBytes; ) {
    const piece = await attempt.network(() => pieces.read());
    if (piece.done) return text + decoder.decode();
    size += piece.value.length;
    text += decoder.decode(piece.value, { stream: true });
  }
  throw foreignAnswer(response.status);
}
