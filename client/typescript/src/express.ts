// The Express middleware that guards a route with a permission. A handler behind it runs only after Ambit has said yes.

import type { NextFunction, Request, Response } from "express";

import type { Ambit } from "./client.js";
import { InvalidError, UnavailableError } from "./errors.js";
import type { ObjectRef, Values } from "./generated/schemas.js";
import { hasLoneSurrogate } from "./request.js";

/** Ambit's limits on IDs, in bytes. */
const maxID = 256;
const maxTenantID = 64;

/** Whom your own authentication has signed in, and in which tenant. Without a user, nobody is signed in. */
export interface Identity {
  tenantId: string | null | undefined;
  userId: string | null | undefined;
}

export interface GuardOptions {
  identify: (request: Request, response: Response) => Identity | null | undefined | Promise<Identity | null | undefined>;
  /** Returns the request's values for the model's conditions, such as `{ ip: request.ip }`. */
  given?: (request: Request, response: Response) => Values | Promise<Values>;
  /** Is told the cause of each 500 and 503 that the guard answers. The default is `console.error`. */
  onError?: (error: unknown, request: Request) => void;
}

/** It is generic so that the handlers after it keep the parameter types that Express infers from the route. */
export type Middleware = <Params>(request: Request<Params>, response: Response, next: NextFunction) => void;

interface Refusal {
  status: number;
  code: string;
  message: string;
}

const unauthenticated: Refusal = { status: 401, code: "unauthenticated", message: "Sign in first." };
const misconfigured: Refusal = { status: 500, code: "internal", message: "Access cannot be checked." };
const unavailable: Refusal = { status: 503, code: "unavailable", message: "Access cannot be checked just now. Try again." };

/**
 * Makes middleware for routes. It refuses a request with a body of `{"error": {"code", "message"}}` and one of these statuses:
 *
 * - 401: nobody is signed in.
 * - 403: Ambit said no.
 * - 500: the route or the client is set up wrongly, as with an unknown permission or a revoked key.
 * - 503: Ambit could not answer.
 *
 * What `identify` or `given` throws goes to the app's error handlers.
 */
export class Guard<P extends string = string> {
  readonly #ambit: Ambit<P>;
  readonly #options: GuardOptions;

  /** A client with a check key is enough. */
  constructor(ambit: Ambit<P>, options: GuardOptions) {
    this.#ambit = ambit;
    this.#options = options;
  }

  /** Lets in those who have a permission on the tenant. */
  require(permission: P): Middleware {
    return middleware((request, response) => this.#judge(request, response, permission));
  }

  /** Lets in those who have a permission on the object of a type whose ID is `request.params[parameter]`. */
  requireOn(permission: P, type: string, parameter: string): Middleware {
    return middleware(async (request, response) => {
      const id = request.params[parameter];
      if (typeof id === "string" && type) return this.#judge(request, response, permission, { type, id });
      return this.#failed(new InvalidError(`The guard for ${permission} needs a resource type and the path parameter "${parameter}".`), request);
    });
  }

  async #judge(request: Request, response: Response, permission: P, resource?: Required<ObjectRef>): Promise<Refusal | "allowed"> {
    const { tenantId, userId } = (await this.#options.identify(request, response)) ?? {};
    if (!userId) return unauthenticated;
    const forbidden = { status: 403, code: "forbidden", message: `This needs the permission ${permission}.` };
    if (!tenantId || !canName(tenantId, maxTenantID) || !canName(userId, maxID) || (resource && !canName(resource.id, maxID))) return forbidden;
    const context = await this.#options.given?.(request, response);
    try {
      const check = { user_id: userId, permission, ...(resource && { resource }), ...(context && { context }) };
      return (await this.#ambit.in(tenantId).check(check)) ? "allowed" : forbidden;
    } catch (error) {
      return this.#failed(error, request);
    }
  }

  #failed(error: unknown, request: Request): Refusal {
    if (this.#options.onError) this.#options.onError(error, request);
    else console.error(error);
    return error instanceof UnavailableError ? unavailable : misconfigured;
  }
}

function middleware(judge: (request: Request, response: Response) => Promise<Refusal | "allowed">): Middleware {
  return (request, response, next) => {
    judge(request as Request, response)
      .then((verdict) => {
        if (verdict === "allowed") next();
        else refuse(response, verdict);
      })
      .catch((cause: unknown) => {
        // Express would go on to a handler if it were passed undefined or "route".
        next(cause instanceof Error ? cause : new Error("A function of the guard threw something other than an Error.", { cause }));
      });
  };
}

function refuse(response: Response, { status, code, message }: Refusal): void {
  if (status === unavailable.status) response.set("Retry-After", "1");
  response.status(status).json({ error: { code, message } });
}

/** Is false for text that is no ID in Ambit. Visitors can send such text, so it is a denial and not the app's fault. */
function canName(id: string, limit: number): boolean {
  return id !== "" && new TextEncoder().encode(id).length <= limit && !hasLoneSurrogate(id) && !/\p{Cc}/u.test(id);
}
