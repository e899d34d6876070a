// The classes of failure. A denied check is not a failure: it is false.

import type { ErrorDetail } from "./generated/schemas.js";

interface Particulars {
  status?: number;
  code?: string;
  details?: ErrorDetail[];
  requestId?: string;
  cause?: unknown;
}

/** Every failure that this package reports is one of this class's subclasses. */
export class AmbitError extends Error {
  override name = "AmbitError";
  /** The HTTP status, if there was an answer. */
  readonly status: number | undefined;
  /** Ambit's stable code, such as `last_owner`. It is undefined unless the failure is Ambit's own answer. */
  readonly code: string | undefined;
  /** The fields that are at fault. */
  readonly details: ErrorDetail[];
  /** Finds the request in Ambit's log. */
  readonly requestId: string | undefined;
  /** The position of the operation that made a batch fail, counting from 0. */
  readonly operation: number | undefined;

  constructor(message: string, particulars: Particulars = {}) {
    super(message, "cause" in particulars ? { cause: particulars.cause } : {});
    this.status = particulars.status;
    this.code = particulars.code;
    this.details = particulars.details ?? [];
    this.requestId = particulars.requestId;
    const position = /^operations\[(\d+)\]/.exec(message)?.[1];
    this.operation = position === undefined ? undefined : Number(position);
  }
}

/** The request can never succeed as it is (400, 405, 413, 422 or `no_route`), or the client refused to send it. */
export class InvalidError extends AmbitError {
  override name = "InvalidError";
}

/** The token is unknown, revoked or expired (401 or 429). */
export class UnauthenticatedError extends AmbitError {
  override name = "UnauthenticatedError";
}

/** The caller may not do this (403). */
export class ForbiddenError extends AmbitError {
  override name = "ForbiddenError";
}

/** Ambit says that the object does not exist (404). */
export class NotFoundError extends AmbitError {
  override name = "NotFoundError";
}

/** The current state does not allow the change, as with a repeated create (409). */
export class ConflictError extends AmbitError {
  override name = "ConflictError";
}

/** The feed cannot go on from this cursor (410). Read the current state again, and follow from now. */
export class CursorExpiredError extends AmbitError {
  override name = "CursorExpiredError";
}

/** The outcome is unknown: there was a 5xx, a timeout, no connection, or an answer that is not Ambit's. */
export class UnavailableError extends AmbitError {
  override name = "UnavailableError";
  /** The key of a change, which may or may not have been made. It is safe to send the change again with this key. */
  idempotencyKey: string | undefined;
}

/** A request to your webhook is not a recent delivery that was signed with its secret. */
export class SignatureError extends AmbitError {
  override name = "SignatureError";
}

/** Returns the class of a failure that Ambit answered with. */
export function classOf(status: number, code: string): typeof AmbitError {
  switch (status) {
    case 400:
    case 405:
    case 413:
    case 422:
      return InvalidError;
    case 401:
    case 429:
      return UnauthenticatedError;
    case 403:
      return ForbiddenError;
    case 404:
      // A wrong address must not pass for "it is already gone".
      return code === "no_route" ? InvalidError : NotFoundError;
    case 409:
      return ConflictError;
    case 410:
      return CursorExpiredError;
    default:
      return UnavailableError;
  }
}
