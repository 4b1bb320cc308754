import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { binary, ndjson } from "zornica";
import { timeout } from "zornica/middleware";
import { gate } from "../../support/async.js";
import { listen, testApi } from "../../support/server.js";
import { holdCpu } from "./support.js";

test("a handler that never answers gets a problem, and its signal aborts", async () => {
  const { api, errors } = testApi({ use: [timeout({ ms: 20 })] });
  let signal;
  api.get("/", {}, (_, ctx) => {
    signal = ctx.signal;
    return gate().opened;
  });
  const response = await fetch(await listen(api));
  expect(response.headers.get("content-type")).toBe("application/problem+json");
  expect(await response.json()).toMatchObject({ status: 503, detail: "The request was not answered within 20 ms." });
  expect([signal.aborted, signal.reason.status, errors]).toEqual([true, 503, []]);
});

test("a handler that gives up on the signal is no error", async () => {
  const { api, send, errors } = testApi({ use: [timeout({ ms: 1, status: 504 })] });
  const { open, opened } = gate();
  api.get("/", {}, (_, { signal }) => sleep(60_000, undefined, { signal }).finally(open));
  expect((await send("/")).status).toBe(504);
  await opened;
  await sleep(0);
  expect(errors).toEqual([]);
  expect(Object.keys(api.openapi().document.paths["/"].get.responses)).toContain("504");
});

test("a stream that is returned too late is released", async () => {
  const { api, send } = testApi({ use: [timeout({ ms: 1 })] });
  const [late, cancelled] = [gate(), gate()];
  api.get("/", { output: binary("text/plain") }, () => late.opened);
  expect((await send("/")).status).toBe(503);
  late.open(new ReadableStream({ cancel: () => cancelled.open("cancelled") }));
  expect(await cancelled.opened).toBe("cancelled");
});

test("a stream that has begun goes on, and no timer is left", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  // The limit on a client that does not read would start a timer of its own.
  const { api, send } = testApi({ use: [timeout({ ms: 1000 })], limits: { sendTimeoutMs: Infinity } });
  const { open, opened } = gate();
  api.get("/", { output: ndjson(z.int()) }, async function* () {
    yield 1;
    await opened;
    yield 2;
  });
  const response = await send("/");
  await sleep(0);
  expect(vi.getTimerCount()).toBe(0);
  vi.advanceTimersByTime(5000);
  open();
  expect(await response.text()).toBe("1\n2\n");
});

test("an excluded route may take longer", async () => {
  const { api, send } = testApi({ use: [timeout({ ms: 1, exclude: ["/slow/{id}"] })] });
  api.get("/slow/{id}", {}, () => sleep(30));
  expect((await send("/slow/1")).status).toBe(204);
});

test("an answer that arrived while the process was busy is sent, not timed out", async () => {
  const backend = createServer().listen(0, "127.0.0.1");
  await once(backend, "listening");
  const client = connect(backend.address().port, "127.0.0.1");
  const [[peer]] = await Promise.all([once(backend, "connection"), once(client, "connect")]);
  onTestFinished(() => void [client.destroy(), peer.destroy(), backend.close()]);

  const { api, send } = testApi({ use: [timeout({ ms: 50 })] });
  api.get("/", { output: z.string() }, async () => {
    setImmediate(() => {
      peer.write("row");
      holdCpu(100);
    });
    return String((await once(client, "data"))[0]);
  });
  expect(await (await send("/")).json()).toBe("row");
});

test("when a shorter timeout answers, the longer one leaves no timer", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const { api, send } = testApi({ use: [timeout({ ms: 10 }), timeout({ ms: 60_000 })] });
  api.get("/", {}, () => gate().opened);
  const response = send("/");
  vi.advanceTimersByTime(10);
  expect([(await response).status, vi.getTimerCount()]).toEqual([503, 0]);
});

test("once the client has left, the timer does not keep the process alive", async () => {
  const started = vi.spyOn(globalThis, "setTimeout");
  onTestFinished(() => started.mockRestore());
  const { api, send } = testApi({ use: [timeout({ ms: 600_000 })] });
  const { open, opened } = gate();
  api.get("/", {}, () => opened);
  const client = new AbortController();
  const response = send("/", { signal: client.signal });
  const timer = started.mock.results[started.mock.calls.findIndex(([, ms]) => ms > 500_000)].value;
  expect(timer.hasRef()).toBe(true);
  client.abort();
  expect(timer.hasRef()).toBe(false);
  open();
  await response;
});

test("each request is aborted in its own async context", async () => {
  const store = new AsyncLocalStorage();
  const seen = [];
  const { api, send } = testApi({ use: [(ctx, next) => store.run(ctx.path, next), timeout({ ms: 5 })] });
  api.get("/{id}", {}, (_, ctx) => {
    ctx.signal.addEventListener("abort", () => seen.push(`${ctx.path} in ${store.getStore()}`));
    return gate().opened;
  });
  await Promise.all(["/a", "/b"].map((path) => send(path)));
  expect(seen.sort()).toEqual(["/a in /a", "/b in /b"]);
});
