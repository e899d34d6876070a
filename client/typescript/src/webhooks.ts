// Verifies what Ambit sends to a webhook.

import { Webhook, WebhookVerificationError } from "standardwebhooks";

import { isObject } from "./answers.js";
import { InvalidError, SignatureError } from "./errors.js";
import type { AuditEvent } from "./generated/schemas.js";

/** A request's headers, as the Fetch API or as Node has them. */
export type DeliveryHeaders = Pick<Headers, "get"> | Record<string, string | string[] | undefined>;

/**
 * Returns the event of a delivery. `body` must be the request's body exactly as it arrived.
 *
 * It throws a SignatureError unless the delivery was signed with the secret, within five minutes of now.
 * A secret or a body of the wrong form is the receiver's own mistake, and an InvalidError.
 */
export function verifyWebhook(secret: string | undefined, body: string | Uint8Array | ArrayBuffer, headers: DeliveryHeaders): AuditEvent {
  const verifier = verifierOf(secret);
  const payload = body instanceof ArrayBuffer ? new Uint8Array(body) : body;
  if (typeof payload !== "string" && !ArrayBuffer.isView(payload)) {
    throw new InvalidError("The body must be the bytes or the text that arrived, and not parsed JSON. In Express, use express.raw.");
  }
  let event: unknown;
  try {
    event = verifier.verify(payload, {
      "webhook-id": headerOf(headers, "webhook-id"),
      "webhook-timestamp": headerOf(headers, "webhook-timestamp"),
      "webhook-signature": headerOf(headers, "webhook-signature"),
    });
  } catch (cause) {
    const why = cause instanceof WebhookVerificationError ? cause.message : "The body is not JSON";
    throw new SignatureError(`The request is not a delivery of Ambit's. ${why}.`, { cause });
  }
  if (!isObject(event) || typeof event.event_type !== "string") throw new SignatureError("The request is signed, but its body is not an event.");
  return event as AuditEvent;
}

function verifierOf(secret: string | undefined): Webhook {
  try {
    return new Webhook(secret ?? "");
  } catch {
    // The cause is dropped, because it can quote a part of the secret.
    throw new InvalidError("The secret must be the one that createWebhook returned, which begins with whsec_.");
  }
}

function headerOf(headers: DeliveryHeaders, name: string): string {
  if (typeof headers.get === "function") return headers.get(name) ?? "";
  const value: unknown = Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1];
  return Array.isArray(value) ? value.join(" ") : typeof value === "string" ? value : "";
}
