import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { z } from "zod";
import { jsonArray, ndjson } from "zornica";
import { collect } from "../../support/async.js";
import { testApi } from "../../support/server.js";
import { inPieces, post } from "./support.js";

const NDJSON = "application/x-ndjson";

test("an operation's limits lie over its group's and the API's, one by one", async () => {
  const { api, send } = testApi({ limits: { bodyBytes: 4, depth: 1 } });
  const spec = { input: { body: z.unknown() } };
  const group = api.group("/group", { limits: { bodyBytes: 8 } });
  api.post("/api", spec, () => {});
  group.post("/plain", spec, () => {});
  group.post("/lifted", { ...spec, limits: { bodyBytes: Infinity, depth: undefined } }, () => {});
  const statuses = (body) =>
    Promise.all(
      ["/api", "/group/plain", "/group/lifted"].map(
        async (path) => (await send(path, post("application/json", body))).status,
      ),
    );
  expect(await statuses("[1,2]")).toEqual([413, 204, 204]);
  expect(await statuses("[1,2,3,4]")).toEqual([413, 413, 204]);
  expect(await statuses("[[]]")).toEqual([400, 400, 400]);
});

test.each([
  [{ bodySize: 1 }, 'There is no limit "bodySize"'],
  [{ bodyBytes: "1mb" }, "limits.bodyBytes must be a number"],
  [{ depth: Number.NaN }, "limits.depth must be a number"],
  [{ bodyTimeoutMs: 0 }, "at least 1, or Infinity"],
])("the limits %o are refused", (limits, message) => {
  expect(() => testApi({ limits })).toThrow(message);
});

test("an announced size past the limit is refused before the handler of a stream starts", async () => {
  const { api, send, errors } = testApi({ limits: { bodyBytes: 4 } });
  api.post("/", { input: { body: ndjson(z.int()) } }, () => expect.unreachable());
  const body = inPieces(["1\n2\n3"]);
  expect((await send("/", post(NDJSON, body, { "content-length": "5" }))).status).toBe(413);
  expect([body.source.pulled, errors]).toEqual([0, []]);
});

test("the clock of a stream runs while the client is silent, not while the handler works", async () => {
  const { api, send } = testApi({ limits: { bodyTimeoutMs: 20 } });
  api.post("/", { input: { body: ndjson(z.int()) } }, async ({ body }) => {
    for await (const _ of body) await setTimeout(60);
  });
  async function* stalling() {
    yield "1000\n";
    await new Promise(() => {});
  }
  expect((await send("/", post(NDJSON, inPieces(["1000\n", "2\n", "3\n"])))).status).toBe(204);
  expect(await (await send("/", post(NDJSON, inPieces(stalling())))).json()).toMatchObject({
    status: 408,
    detail: "No more of the body arrived for 20 ms.",
  });
});

test.each([
  [ndjson, NDJSON, (items) => items.join("\n")],
  [jsonArray, "application/json", (items) => `[${items}]`],
])("items of %o are bounded in number, size and depth", async (kind, type, join) => {
  const { api, send } = testApi({ limits: { itemBytes: 8, depth: 2 } });
  api.post(
    "/",
    { input: { body: kind(z.unknown(), { maxItems: 2 }) } },
    async ({ body }) => void (await collect(body)),
  );
  const answer = (...items) => send("/", post(type, join(items)));
  expect((await answer("12345678", "[[]]")).status).toBe(204);
  expect((await (await answer(1, 2, 3)).json()).detail).toBe("The body has more than 2 items.");
  expect((await (await answer(1, "123456789")).json()).detail).toMatch(/body\[1\] is larger/);
  expect((await (await answer(1, "[[[]]]")).json()).detail).toMatch(/body\[1\].*more than 2 levels/);
});

test("the errors of all locations share one limit, and the detail says when they were cut", async () => {
  const { api, send } = testApi({ limits: { errors: 3 } });
  api.post("/", { input: { query: z.object({ a: z.int() }), body: z.array(z.string()) } }, () => {});
  const refusal = async (body) => (await send("/", post("application/json", body))).json();
  expect(await refusal("[1,2]")).toMatchObject({ detail: "The request is not valid.", errors: { length: 3 } });
  expect(await refusal("[1,2,3]")).toMatchObject({ detail: expect.stringContaining("first 3"), errors: { length: 3 } });
});
