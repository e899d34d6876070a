// Asks the demo tenant one question. `npm start` generates ambit.d.ts, checks the types and runs this.
import createClient from "openapi-fetch";
import type { paths } from "./ambit.js";

const ambit = createClient<paths>({
  baseUrl: process.env.AMBIT_URL ?? "http://127.0.0.1:8080",
  headers: { Authorization: `Bearer ${process.env.AMBIT_SERVICE_KEY}`, "Ambit-Tenant": "acme" },
});

const { data, error } = await ambit.POST("/api/v1/check", {
  body: { user_id: "jdoe", permission: "agent.update", resource: { type: "agent", id: "sales-bot" } },
});
if (error) throw new Error(error.error.message);
console.log(data.data.allowed ? "allowed" : "denied");
