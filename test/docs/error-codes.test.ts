// The catalogue in docs/errors.md is checked by provoking each of its entries.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { bearerAuth } from "zornica";
import { memoryFiles, rateLimit, serveFiles, timeout } from "zornica/middleware";
import { DEFAULT_LIMITS } from "../../src/http/limits.js";
import { testApi } from "../support/server.js";

const read = (path) => readFileSync(path, "utf8");
const firstColumn = (text, pattern) => Array.from(text.matchAll(pattern), ([, cell]) => cell).sort();
const ERRORS = read("docs/errors.md");

const json = (body) => ({ method: "POST", body, headers: { "content-type": "application/json" }, duplex: "half" });
const never = () => new Promise(() => {});
const auth = { schemes: { bearer: bearerAuth({ verify: () => ({}) }) }, authorize: () => false };
const takingNumber = { input: { body: z.int() } };

/** Declares one operation at "/", and sends it a request. */
function answer({ options, spec = {}, handler = () => {}, path = "/", init = json("1") }) {
  const { api, send } = testApi(options);
  api.post("/", spec, handler);
  return send(path, init);
}

const STATUSES = {
  400: () => answer({ spec: takingNumber, init: json("{") }),
  401: () => answer({ options: { auth }, spec: { security: true } }),
  403: () =>
    answer({
      options: { auth },
      spec: { security: { roles: ["admin"] } },
      init: { method: "POST", headers: { authorization: "Bearer a" } },
    }),
  404: () => answer({ path: "/other" }),
  405: () => answer({ init: { method: "PUT" } }),
  406: () =>
    answer({
      options: { strictAccept: true },
      spec: { output: z.int() },
      init: { method: "POST", headers: { accept: "image/png" } },
    }),
  408: () => answer({ spec: { ...takingNumber, limits: { bodyTimeoutMs: 1 } }, init: json(new ReadableStream()) }),
  410: () =>
    answer({
      options: {
        versioning: {
          versions: ["1", "2"],
          default: "2",
          header: "version",
          deprecated: { 1: { since: new Date(0), sunset: new Date(1000) } },
          goneAfterSunset: true,
        },
      },
      init: { method: "POST", headers: { version: "1" } },
    }),
  412: () =>
    answer({
      spec: { conditional: true },
      handler: (_, ctx) => ctx.checkPreconditions({ etag: "b" }),
      init: { method: "POST", headers: { "if-match": '"a"' } },
    }),
  413: () => answer({ spec: { ...takingNumber, limits: { bodyBytes: 1 } }, init: json("10") }),
  415: () => answer({ spec: takingNumber, init: { ...json("1"), headers: { "content-type": "image/png" } } }),
  416() {
    const { api, send } = testApi();
    serveFiles(api, "/", memoryFiles({ a: "a" }));
    return send("/a", { headers: { range: "bytes=5-" } });
  },
  422: () => answer({ spec: takingNumber, init: json("true") }),
  async 429() {
    const options = { use: [rateLimit({ limit: 1, windowMs: 3_600_000, key: () => "all" })] };
    await answer({ options });
    return answer({ options });
  },
  499() {
    const client = new AbortController();
    const handler = (_, { signal }) => {
      client.abort();
      signal.throwIfAborted();
    };
    return answer({ handler, init: { method: "POST", signal: client.signal } });
  },
  500: () => answer({ handler: () => Promise.reject(new Error("A bug")) }),
  503: () => answer({ spec: { use: [timeout({ ms: 1 })] }, handler: never }),
  504: () => answer({ spec: { use: [timeout({ ms: 1, status: 504 })] }, handler: never }),
};

describe("the statuses in docs/errors.md", () => {
  test("each has a request here", () => {
    expect(firstColumn(ERRORS, /^\| (\d{3}) \|/gm)).toEqual(Object.keys(STATUSES));
  });

  test.for(Object.entries(STATUSES))("$0 is sent as a problem", async ([status, provoke]) => {
    const response = await provoke();
    expect([response.status, (await response.json()).status]).toEqual([Number(status), Number(status)]);
  });
});

const body = (schema, value) => ({ spec: { input: { body: schema } }, init: json(JSON.stringify(value)) });
const foreign = {
  "~standard": {
    version: 1,
    vendor: "other",
    validate: () => ({ issues: [{ message: "No" }] }),
    jsonSchema: { input: () => ({}), output: () => ({}) },
  },
};

const CODES = {
  required: body(z.object({ a: z.int() }), {}),
  invalid_type: body(z.int(), "a"),
  invalid_value: body(z.enum(["a"]), "b"),
  invalid_format: body(z.email(), "a"),
  too_small: body(z.int().min(1), 0),
  too_big: body(z.int().max(1), 2),
  not_multiple_of: body(z.int().multipleOf(2), 1),
  invalid_union: body(z.union([z.int(), z.boolean()]), "a"),
  invalid_key: body(z.record(z.email(), z.int()), { a: 1 }),
  invalid_element: body(
    z
      .unknown()
      .transform((key) => new Map([[key, "a"]]))
      .pipe(z.map(z.unknown(), z.int())),
    {},
  ),
  unrecognized_keys: body(z.strictObject({}), { a: 1 }),
  repeated: { spec: { input: { query: z.object({ a: z.int() }) } }, path: "/?a=1&a=2" },
  custom: body(z.int().refine(Boolean), 0),
  invalid: body(foreign, 1),
};

describe("the validation codes in docs/errors.md", () => {
  test("each has a request here", () => {
    const [, section] = /### Codes(.*?)\n## /s.exec(ERRORS);
    expect(firstColumn(section, /^\| `(\w+)` \|/gm)).toEqual(Object.keys(CODES).sort());
  });

  test("Zod has no other", () => {
    expect(Object.keys(CODES)).toEqual(expect.arrayContaining(Object.values(z.ZodIssueCode)));
  });

  test.for(Object.entries(CODES))("$0 is sent", async ([code, request]) => {
    expect((await (await answer(request)).json()).errors).toMatchObject([{ code }]);
  });
});

test("docs/limits.md lists every limit with its default", () => {
  const rows = read("docs/limits.md").matchAll(/^\| `(\w+)` \| ([\d,]+)( MiB)? \|/gm);
  const listed = Array.from(rows, ([, name, figure, mib]) => [name, figure.replace(",", "") * (mib ? 2 ** 20 : 1)]);
  expect(Object.fromEntries(listed)).toEqual(DEFAULT_LIMITS);
});
