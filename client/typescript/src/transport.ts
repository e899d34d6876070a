// Holds the address and the credential, and sends a call until it has an answer or no retries are left.

import { isObject, type Reader, readFailure } from "./answers.js";
import { Attempt } from "./attempt.js";
import { InvalidError, UnavailableError } from "./errors.js";
import type { ChangeOptions, Config, Settings } from "./options.js";
import { bodyOf, type Call, serverTimeLimit, targetOf } from "./request.js";
import { keyFor, pause, pauseBefore } from "./retries.js";

interface Settled {
  timeout: number;
  retries: number;
  onAnswer: Settings["onAnswer"];
}

const defaults: Settled = { timeout: 10_000, retries: 2, onAnswer: undefined };

export class Transport {
  readonly #base: string;
  // As a private field, it shows neither in console.log nor in JSON.
  readonly #authorization: string;
  readonly #fetch: Config["fetch"];
  readonly #settings: Settled;

  constructor(config: Config) {
    this.#base = baseOf(config.url);
    const token = typeof config.token === "string" ? config.token.trim() : "";
    // fetch would refuse other characters with an error that quotes the token.
    if (!/^[ -~]+$/.test(token)) throw new InvalidError("The token must be a service key, an API key or a session token.");
    this.#authorization = `Bearer ${token}`;
    this.#fetch = config.fetch;
    this.#settings = settle(config, defaults);
  }

  /** `scope` has the headers that name the tenant and the actor. */
  async send<T>(call: Call, scope: Record<string, string>, read: Reader<T>, options: ChangeOptions = {}): Promise<T> {
    const { timeout, retries, onAnswer } = settle(options, this.#settings);
    const patience = call.patience ?? (call.file === undefined ? 0 : serverTimeLimit);
    const url = this.#base + targetOf(call);
    const body = bodyOf(call);
    const key = call.repeat === "with key" ? keyFor(options.idempotencyKey) : undefined;
    const init: RequestInit = {
      method: call.method,
      headers: {
        ...scope,
        Authorization: this.#authorization,
        ...(body && { "Content-Type": body.type }),
        ...(key && { "Idempotency-Key": key }),
      },
      body: body?.content ?? null,
      // Ambit never redirects, and following a proxy's redirect could turn a POST into a GET.
      redirect: "manual",
    };
    const allowedRetries = call.repeat === "never" || isAudited(call) ? 0 : retries;
    const send = this.#fetch ?? fetch;

    for (let retry = 0; ; retry++) {
      const attempt = new Attempt(this.#base, timeout + patience, options.signal);
      let response: Response | undefined;
      let result: { value: T; response: Response };
      try {
        result = await attempt.run(async () => {
          response = await attempt.network(() => send(url, { ...init, signal: attempt.signal }));
          if (!response.ok) throw await readFailure(response, attempt);
          return { value: await read(response, attempt), response };
        });
      } catch (error) {
        const wait = retry < allowedRetries ? pauseBefore(retry, error, response) : undefined;
        if (wait === undefined) {
          if (error instanceof UnavailableError) error.idempotencyKey = key;
          throw error;
        }
        await pause(wait, options.signal);
        continue;
      }
      const { status, headers } = result.response;
      onAnswer?.({ status, requestId: headers.get("X-Request-ID") ?? undefined, replayed: headers.get("Idempotent-Replayed") === "true" });
      return result.value;
    }
  }
}

/** A check with `audit` takes no idempotency key, so a repeat could record its decision twice. */
function isAudited({ body }: Call): boolean {
  if (!isObject(body)) return false;
  const checks: unknown[] = Array.isArray(body.checks) ? body.checks : [body];
  return checks.some((check) => isObject(check) && check.audit === true);
}

function baseOf(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !["http:", "https:"].includes(url.protocol) || url.username || url.password || /[?#]/.test(url.href)) {
    throw new InvalidError("The url must be an address such as http://127.0.0.1:8080, with no user, query or fragment.");
  }
  return url.href.replace(/\/+$/, "");
}

function settle(given: Settings, inherited: Settled): Settled {
  const { timeout = inherited.timeout, retries = inherited.retries, onAnswer = inherited.onAnswer } = given;
  if (typeof timeout !== "number" || !(timeout > 0)) throw new InvalidError("The timeout must be a positive number of milliseconds.");
  if (!Number.isInteger(retries) || retries < 0) throw new InvalidError("The number of retries must be a whole number, and 0 or more.");
  return { timeout, retries, onAnswer };
}
