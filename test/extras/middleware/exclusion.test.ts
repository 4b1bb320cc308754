import { setTimeout as sleep } from "node:timers/promises";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { describe, expect, test } from "vitest";
import { attach, fromRequest } from "zornica";
import { accessLog, principalRateLimit, rateLimit, timeout } from "zornica/middleware";
import { otel } from "zornica/otel";
import { testApi } from "../../support/server.js";
import { recorder } from "./support.js";

const RATE = { limit: 1000, windowMs: 60_000 };
const counted = (reply) => reply.headers.has("ratelimit");

/** For each middleware: how to make it, and how to tell that it acted on the last request. */
const KINDS = {
  rateLimit: (exclude) => [rateLimit({ ...RATE, exclude }), counted],
  principalRateLimit: (exclude) => [principalRateLimit({ ...RATE, key: () => "all", exclude }), counted],
  timeout: (exclude) => [timeout({ ms: 1, exclude }), (reply) => reply.status === 503],
  accessLog(exclude) {
    const { entries, logger } = recorder();
    return [accessLog({ logger, exclude }), () => entries.splice(0).length > 0];
  },
  otel(exclude) {
    const exporter = new InMemorySpanExporter();
    const tracerProvider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
    return [otel({ tracerProvider, exclude }), () => exporter.getFinishedSpans().splice(0).length > 0];
  },
};

function service(use = []) {
  const { api } = testApi({ use });
  // Several timers in a row, so that a timeout of 1 ms wins even if the machine stalls.
  const slowly = async () => {
    for (let step = 0; step < 5; step++) await sleep(2);
  };
  for (const path of ["/", "/health", "/users/{id}", "/orders"]) api.get(path, {}, slowly);
  return api;
}

function mounted(prefix, child, parent = testApi().api) {
  parent.mount(prefix, child);
  return parent;
}

describe.each(Object.keys(KINDS))("%s", (kind) => {
  function excluding(exclude) {
    const [member, acted] = KINDS[kind](exclude);
    const actedOn = async (api, paths, prefix = "") => {
      const found = [];
      for (const path of paths) {
        const reply = await attach(api, { prefix }).handle(fromRequest(new Request(`http://localhost${path}`), {}));
        await new Promise(setImmediate);
        if (acted(reply)) found.push(path);
      }
      return found;
    };
    return { member, actedOn };
  }

  test("the exclusions of a mounted API hold, also under a host's prefix", async () => {
    const { member, actedOn } = excluding(["/", "/health", "/users/{id}"]);
    const api = mounted("/shop", service([member]));
    const paths = ["/api/shop", "/api/shop/health", "/api/shop/users/1", "/api/shop/orders"];
    expect(await actedOn(api, paths, "/api")).toEqual(["/api/shop/orders"]);
  });

  test.each(["/users/me", "/shop/users/me", "/t/{tenant}/shop/users/{id}", "/t/acme/shop/users/me"])(
    "%s is excluded under nested mounts with a parameter",
    async (path) => {
      const { member, actedOn } = excluding([path]);
      const api = mounted("/t/{tenant}", mounted("/shop/", service([member])));
      expect(await actedOn(api, ["/t/acme/shop/users/me", "/t/acme/shop/orders"])).toEqual(["/t/acme/shop/orders"]);
    },
  );

  test("a parent's exclusion does not reach a mounted path of the same name", async () => {
    const { member, actedOn } = excluding(["/health"]);
    const api = mounted("/other", service(), mounted("/shop", service([member]), service([member])));
    const paths = ["/health", "/other/health", "/shop/health"];
    expect(await actedOn(api, paths)).toEqual(["/other/health", "/shop/health"]);
  });
});

test("one limit in two mounted APIs is one allowance, and its exclusions cover a 404 and a 405", async () => {
  const limit = rateLimit({ limit: 1, windowMs: 60_000, exclude: ["/health", "/favicon.ico"] });
  const { api, send } = testApi();
  for (const prefix of ["/a", "/b"]) api.mount(prefix, service([limit]));
  const statuses = [];
  for (const path of ["/a/orders", "/b/orders", "/b/favicon.ico"]) statuses.push((await send(path)).status);
  statuses.push((await send("/b/health", { method: "POST" })).status);
  expect(statuses).toEqual([204, 429, 404, 405]);
});
