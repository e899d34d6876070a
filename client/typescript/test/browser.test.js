// Runs the installed package in Chromium, with no bundler.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { test } from "node:test";

import express from "express";
import { Webhook } from "standardwebhooks";

import { forward, serve } from "./loopback.js";
import { newTenant } from "./tenant.js";

/** The page gets this function's text, so it can use nothing from around it. */
async function inPage({ Ambit, verifyWebhook }, { url, token, secret, body, headers }) {
  const ambit = new Ambit({ url, token });
  await ambit.createResource("doc", { id: "a/é" });
  return {
    allowed: await ambit.check({ permission: "doc.view", resource: { type: "doc", id: "a/é" } }),
    docs: (await ambit.listResources("doc", { limit: 1 }).all()).map(({ id }) => id).sort(),
    exported: (await new Response(await ambit.getAccessReviewCSV()).text()).includes("jdoe"),
    missing: await ambit.getUser("nobody").catch((error) => error.name),
    redirected: await new Ambit({ url: `${url}/moved`, token }).getMe().catch((error) => error.name),
    event: verifyWebhook(secret, body, headers).event_type,
  };
}

test("the client works in a browser, with a person's session", async (t) => {
  const { token } = await (await newTenant()).tenant.createSession({ user_id: "ada" });
  const [secret, body, now] = [`whsec_${btoa("a secret")}`, '{"event_type": "app.printed"}', new Date()];
  const headers = { "webhook-id": "1", "webhook-timestamp": `${Math.floor(now / 1000)}`, "webhook-signature": new Webhook(secret).sign("1", now, body) };

  const app = express();
  const url = await serve(t, app);
  const reported = new Promise((resolve) => app.post("/report", (request, response) => resolve(json(request).finally(() => response.end()))));
  app.use("/node_modules", express.static("node_modules"));
  app.all("/api/*route", forward);
  app.get("/moved/*route", (request, response) => response.redirect("/api/v1/me"));
  app.get("/", (request, response) =>
    response.send(`<!doctype html>
      <script type="importmap">{"imports": {"standardwebhooks": "/node_modules/standardwebhooks/dist/index.mjs"}}</script>
      <script type="module">
        const result = await import("/node_modules/@ambit-authz/client/dist/index.js")
          .then((client) => (${inPage})(client, ${JSON.stringify({ url, token, secret, body, headers })}))
          .catch(String);
        await fetch("/report", { method: "POST", body: JSON.stringify(result) });
      </script>`),
  );

  const flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"];
  if (process.getuid?.() === 0) flags.push("--no-sandbox");
  const browser = spawn(process.env.CHROMIUM, [...flags, "--disable-sync", `--user-data-dir=${await mkdtemp("profile-")}`, url], { stdio: "pipe" });
  // Its output closes only when its other processes have ended too, and no longer write to the profile.
  const closed = once(browser, "close");
  let log = "";
  browser.stderr.on("data", (text) => (log += text));
  t.after(() => (browser.kill(), closed));

  assert.deepEqual(await Promise.race([reported, closed.then(() => log)]), {
    allowed: true,
    docs: ["a/é", "contract", "draft"],
    exported: true,
    missing: "NotFoundError",
    redirected: "UnavailableError",
    event: "app.printed",
  });
});
