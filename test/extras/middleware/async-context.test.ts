import { AsyncLocalStorage, createHook } from "node:async_hooks";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { ndjson } from "zornica";
import {
  accessLog,
  cors,
  principalRateLimit,
  rateLimit,
  requestId,
  securityHeaders,
  timeout,
} from "zornica/middleware";
import { compression } from "zornica/node";
import { otel } from "zornica/otel";
import { gate } from "../../support/async.js";
import { listen, testApi } from "../../support/server.js";
import { getRaw } from "./support.js";

const store = new AsyncLocalStorage();
const PATHS = ["/a", "/b", "/c"];
const HEADERS = { origin: "https://app.example.com", "accept-encoding": "gzip" };

/** An API under every built-in middleware, which notes the store's value wherever the user's code is called. */
function service() {
  const seen = [];
  const note = (place, ctx) => void seen.push({ place, path: ctx.path, context: store.getStore() });
  const log = (entry) => note("logger", entry);
  const rate = { limit: 100, windowMs: 600_000, key: async (ctx) => note("key", ctx) ?? "all" };
  const { api, send } = testApi({
    use: [
      (ctx, next) => store.run(ctx.path, next),
      otel(),
      requestId(),
      accessLog({ logger: { info: log, warn: log, error: log }, fields: (ctx) => note("fields", ctx) }),
      cors({ origins: (_, ctx) => note("origins", ctx) ?? true }),
      securityHeaders(),
      compression({ minBytes: 1 }),
      rateLimit(rate),
      timeout({ ms: 600_000 }),
    ],
  });
  // The last request to arrive wakes the others, so a context that is not restored would be its own.
  const all = gate();
  let arrived = 0;
  api.get("/{id}", { use: [principalRateLimit(rate)], output: ndjson(z.int()) }, async function* (_, ctx) {
    ctx.onFinish(() => note("onFinish", ctx));
    note("first item", ctx);
    yield 1;
    if (++arrived === PATHS.length) all.open();
    await all.opened;
    yield 2;
    note("last item", ctx);
  });
  return { api, send, seen };
}

test("callbacks, the stream and the log run in their own request's context", async () => {
  const { api, seen } = service();
  const url = await listen(api);
  await Promise.all(PATHS.map((path) => getRaw(url + path, HEADERS)));
  const places = ["fields", "first item", "key", "key", "last item", "logger", "onFinish", "origins"];
  await expect.poll(() => seen.map(({ place }) => place).sort()).toEqual(places.flatMap((at) => PATHS.map(() => at)));
  expect(seen.filter(({ path, context }) => context !== path)).toEqual([]);
});

test("no timer outlives its request", async () => {
  const timers = new Set();
  let started = 0;
  const hook = createHook({
    init(id, type) {
      if (type !== "Timeout" || store.getStore() === undefined) return;
      timers.add(id);
      started++;
    },
    destroy: (id) => void timers.delete(id),
  }).enable();
  onTestFinished(() => void hook.disable());
  const { send } = service();
  await Promise.all(PATHS.map(async (path) => (await send(path, { headers: HEADERS })).arrayBuffer()));
  expect(started).toBeGreaterThanOrEqual(PATHS.length);
  await expect.poll(() => timers.size).toBe(0);
});
