import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { mount } from "zornica/hono";
import { api } from "./api.js";

const app = new Hono();

// Hono's middleware wraps the API's operations as it does its own routes.
app.use(async (c, next) => {
  c.header("x-host", "Hono");
  await next();
});
app.get("/health", (c) => c.json({ ok: true }));

mount(app, api, { prefix: "/api" });

serve({ fetch: app.fetch, port: Number(process.env.PORT || 3000) }, ({ port }) => {
  console.log(`Listening on http://localhost:${port}\nDocs at http://localhost:${port}/api/docs`);
});
