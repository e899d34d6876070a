// Servers that a test runs on loopback: a stand-in for Ambit, a proxy in front of it, and a receiver of webhooks.

import { EventEmitter, on, once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";

import { url } from "./tenant.js";

/** Serves until the test ends, and returns the address. */
export async function serve(t, handler) {
  const server = http.createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/** Gives each request the next of the handlers, and the last from then on. `requests` has those that came. */
export async function script(t, ...handlers) {
  const requests = [];
  const address = await serve(t, (request, response) => {
    handlers[Math.min(requests.push(request), handlers.length) - 1](request, response);
  });
  return { url: address, requests };
}

function relay(request, onAnswer) {
  request.pipe(http.request(url, { path: request.url, method: request.method, headers: request.headers }, onAnswer));
}

/** Passes a request to the real server, and its answer back. */
export function forward(request, response) {
  relay(request, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
}

/** Passes a request to the real server, and cuts the connection once that has answered. */
export function loseAnswer(request, response) {
  relay(request, (answer) => answer.resume().on("end", () => response.destroy()));
}

export function hangUp(request, response) {
  response.destroy();
}

export function staySilent() {}

export const page = (status, text, headers) => (request, response) => response.writeHead(status, headers).end(text);

const meta = { request_id: "req_1", timestamp: "2030-01-31T09:00:00Z" };

export const success = (status, data, more) => page(status, JSON.stringify({ data, meta: { ...meta, ...more } }));

export const failure = (status, code, headers) => page(status, JSON.stringify({ error: { code, message: "No.", details: [] }, meta }), headers);

/** Takes webhook deliveries. `next` returns each in turn, as its headers and its bytes. */
export async function receiver(t) {
  const arrivals = new EventEmitter();
  const queue = on(arrivals, "delivery");
  const address = await serve(t, async (request, response) => {
    const body = await buffer(request);
    response.writeHead(204).end();
    arrivals.emit("delivery", { headers: request.headers, body });
  });
  return { url: address, next: async () => (await queue.next()).value[0] };
}
