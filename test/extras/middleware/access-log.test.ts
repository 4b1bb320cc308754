import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { bearerAuth, ndjson } from "zornica";
import { accessLog, requestId, timeout } from "zornica/middleware";
import { gate } from "../../support/async.js";
import { listen, testApi } from "../../support/server.js";
import { openRaw, recorder } from "./support.js";

function logged(options = {}, apiOptions = {}) {
  const { entries, logger } = recorder();
  const made = testApi({ use: [accessLog({ logger, ...options }), requestId()], ...apiOptions });
  made.api.get("/users/{id}", { operationId: "getUser" }, () => {});
  return { ...made, entries };
}

function fakeClock() {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
}

test("pino gets one structured line, with no credential in it", async () => {
  const lines = [];
  const { api } = logged({
    logger: pino({ base: undefined, timestamp: false }, { write: (line) => lines.push(line) }),
  });
  const headers = { authorization: "Bearer secret", cookie: "a=secret", "user-agent": "test", "x-request-id": "r1" };
  await fetch(`${await listen(api)}/users/7?api_key=secret`, { headers });
  expect(lines.map((line) => JSON.parse(line))).toEqual([
    {
      level: 30,
      msg: "GET /users/{id} 204",
      method: "GET",
      path: "/users/7",
      route: "/users/{id}",
      operationId: "getUser",
      status: 204,
      durationMs: expect.any(Number),
      requestId: "r1",
      clientIp: "127.0.0.1",
      userAgent: "test",
    },
  ]);
});

test("the console gets a line of JSON", async () => {
  const info = vi.spyOn(console, "info").mockReturnValue();
  onTestFinished(() => info.mockRestore());
  await logged({ logger: undefined }).send("/nowhere%25s");
  expect(info.mock.calls.map((call) => call.map((line) => JSON.parse(line)))).toMatchObject([
    [{ level: "info", status: 404, path: "/nowhere%25s", time: expect.stringMatching(/Z$/) }],
  ]);
});

test("a slow reply is a warning, and a 5xx an error", async () => {
  fakeClock();
  const { api, send, entries } = logged({ slowMs: 100 });
  api.get("/take/{ms}", {}, ({ path }) => void vi.advanceTimersByTime(Number(path.ms)));
  for (const path of ["/take/99", "/take/100"]) await send(path);
  api.get("/fail", {}, () => Promise.reject(new Error("no")));
  await send("/fail");
  expect(entries.map(({ level, slow, durationMs }) => [level, slow, durationMs])).toEqual([
    ["info", undefined, 99],
    ["warn", true, 100],
    ["error", undefined, 0],
  ]);
});

test.each([[["/users/1"]], [["/users/{id}"]], [(ctx) => ctx.path.startsWith("/users")]])(
  "exclude: %s",
  async (exclude) => {
    const { send, entries } = logged({ exclude });
    await send("/users/1");
    await send("/other");
    expect(entries.map(({ path }) => path)).toEqual(["/other"]);
  },
);

test("fields sees the principal, and can hide a path", async () => {
  const auth = { schemes: { bearer: bearerAuth({ verify: (name) => ({ name }) }) } };
  const { api, send, entries } = logged({ fields: (ctx) => ({ user: ctx.principal.name, path: undefined }) }, { auth });
  api.get("/reset/{token}", { security: true }, () => {});
  await send("/reset/secret", { headers: { authorization: "Bearer ada" } });
  expect(entries).toMatchObject([{ user: "ada" }]);
  expect(JSON.stringify(entries)).not.toContain("secret");
});

test("a logger that fails does not touch the reply", async () => {
  const fail = () => Promise.reject(new Error("disk full"));
  const { send, errors } = logged({ logger: { info: fail, warn: fail, error: fail } });
  expect((await send("/users/1")).status).toBe(204);
  await expect.poll(() => errors).toMatchObject([{ message: "disk full" }]);
});

test("a stream is logged at its end, and its length does not make it slow", async () => {
  fakeClock();
  const { api, send, entries } = logged({ slowMs: 100 });
  const { open, opened } = gate();
  api.get("/feed", { output: ndjson(z.int()) }, async function* () {
    yield 1;
    await opened;
  });
  const body = (await send("/feed")).text();
  vi.advanceTimersByTime(5000);
  expect(entries).toEqual([]);
  open();
  await body;
  expect(entries).toMatchObject([{ level: "info", durationMs: 5000 }]);
  expect(entries[0]).not.toHaveProperty("incomplete");
});

test.each(["fails", "is left"])("a stream that %s is incomplete", async (how) => {
  const { api, entries } = logged();
  const { open, opened } = gate();
  api.get("/feed", { output: ndjson(z.int()) }, async function* () {
    yield 1;
    await opened;
    throw new Error("no");
  });
  const response = await openRaw(`${await listen(api)}/feed`);
  if (how === "fails") open();
  else response.destroy();
  await expect.poll(() => entries, { timeout: 20_000 }).toMatchObject([{ incomplete: true, clientIp: "127.0.0.1" }]);
});

test("inside a timeout, it logs what the client got", async () => {
  const { entries, logger } = recorder();
  const { api, send } = testApi({ use: [timeout({ ms: 1 }), accessLog({ logger })] });
  api.get("/", {}, () => gate().opened);
  await send("/");
  expect(entries).toMatchObject([{ status: 503 }]);
});
