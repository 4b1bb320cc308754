import { once } from "node:events";
import type { AddressInfo } from "node:net";
import express from "express";
import { mount } from "zornica/express";
import { api } from "./api.js";

const app = express();

// Express's middleware runs before the API's operations as it does before its own routes.
app.use((_req, res, next) => {
  res.set("x-host", "Express");
  next();
});

mount(app, api, { prefix: "/api" });

// With the parser after the API, operations read their bodies themselves, within their own limits.
app.use(express.json());
app.get("/health", (_req, res) => res.json({ ok: true }));

const server = app.listen(Number(process.env.PORT || 3000));
await once(server, "listening");
const url = `http://localhost:${(server.address() as AddressInfo).port}`;
console.log(`Listening on ${url}\nDocs at ${url}/api/docs`);
