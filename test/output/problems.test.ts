import { decode } from "cborg";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { form, problem, problemType } from "zornica";
import { post } from "../input/body/support.js";
import { testApi } from "../support/server.js";

async function answerTo(thrown, options?, init?) {
  const { api, send, errors } = testApi(options);
  api.get("/", {}, () => Promise.reject(thrown));
  return Object.assign(await send("/", init), { errors });
}

test("a problem sends its members and headers, and never its cause", async () => {
  const cause = new Error("password");
  const extensions = { status: 200, balance: 30 };
  const response = await answerTo(
    problem(503, "Later", { instance: "/1", cause, extensions, headers: { "Retry-After": "5" } }),
  );
  expect(await response.json()).toEqual({
    type: "about:blank",
    title: "Service Unavailable",
    status: 503,
    detail: "Later",
    instance: "/1",
    balance: 30,
  });
  expect([response.headers.get("retry-after"), response.errors]).toEqual(["5", [cause]]);
  expect((await answerTo(problem(404, "No", { cause }))).errors).toEqual([]);
});

test("a problem refuses a status that is no error, and a detail that is not text", () => {
  expect(() => problem(302)).toThrow("400 to 599");
  expect(() => problem(500, new Error("secret"))).toThrow("Pass an error as `cause`");
});

test("a problem type encodes its extensions by their schema, in the negotiated format", async () => {
  const Locked = problemType({
    type: "/locked",
    status: 423,
    title: "Locked",
    extensions: z.object({ until: z.date() }),
  });
  const thrown = Locked(undefined, { extensions: { until: new Date(0), by: "secret" } });
  const response = await answerTo(thrown, {}, { headers: { accept: "application/cbor" } });
  expect(response.headers.get("content-type")).toBe("application/problem+cbor");
  expect(decode(new Uint8Array(await response.arrayBuffer()))).toEqual({
    type: "/locked",
    title: "Locked",
    status: 423,
    until: "1970-01-01T00:00:00.000Z",
  });
  expect(() => Locked("No date", { extensions: {} })).toThrow("value.until");
});

test("a problem that cannot be written becomes a plain 500", async () => {
  const cycle = {};
  cycle.self = cycle;
  for (const options of [{ extensions: { cycle } }, { headers: { link: "a\r\nx-evil: 1" } }]) {
    const response = await answerTo(problem(400, "Bad", options));
    expect([response.status, response.headers.get("x-evil"), response.errors.length]).toEqual([500, null, 1]);
  }
});

test("an abort answers with its reason, and is no failure", async () => {
  const { api, send, errors } = testApi();
  api.get("/{why}", {}, ({ path }, ctx) => {
    ctx.abort(path.why === "deadline" ? problem(504) : undefined);
    ctx.signal.throwIfAborted();
  });
  expect([(await send("/deadline")).status, (await send("/other")).status, errors]).toEqual([504, 499, []]);
  // Another request's abort, such as that of a call to a service, is a failure of this one.
  expect((await answerTo(new DOMException("Gave up", "AbortError"))).status).toBe(500);
});

test("an onDiagnostic that causes a diagnostic is called once", async () => {
  let calls = 0;
  const { api, send, errors } = testApi({ onDiagnostic: (_, ctx) => ctx.setHeader("x-count", `${++calls}\n`) });
  api.get("/", {}, (_, ctx) => ctx.setHeader("x-name", "a\nb"));
  expect([(await send("/")).status, calls, errors.length]).toEqual([500, 1, 2]);
});

describe("errorModel", () => {
  const errorModel = {
    schema: z.object({ error: z.string() }),
    map: async ({ message }) => ({ error: message, more: 1 }),
  };

  test("shapes every error, the framework's too, and keeps its headers", async () => {
    const response = await answerTo(undefined, { errorModel }, { method: "DELETE" });
    expect([response.status, response.headers.get("allow")]).toEqual([405, "GET, OPTIONS, HEAD"]);
    expect(await response.json()).toEqual({ error: "This path allows GET, OPTIONS, HEAD." });
  });

  test.each([
    [{ ...errorModel, contentType: "application/vnd.error+json" }, '{"error":"No"}', ""],
    [{ schema: z.string(), map: ({ message }) => message, contentType: "text/plain" }, "No", "; charset=utf-8"],
  ])("a model with a contentType ignores Accept, and sends $1", async (model, body, charset) => {
    const response = await answerTo(
      problem(404, "No"),
      { errorModel: model },
      { headers: { accept: "application/cbor" } },
    );
    expect([response.headers.get("content-type"), await response.text()]).toEqual([model.contentType + charset, body]);
  });

  test("is checked when the API is made", () => {
    expect(() => testApi({ errorModel: { schema: z.string() } })).toThrow("errorModel needs `map`");
    expect(() => testApi({ errorModel: { ...errorModel, contentType: "json" } })).toThrow("must be a media type");
  });
});

test.each(
  [
    ["име", "body.име"],
    ["a.b", 'body["a.b"]'],
    ["", 'body[""]'],
    ['"]\n', 'body["\\"]\\n"]'],
    ["\x1b\x7f\x9b", 'body["\\u001b\\u007f\\u009b"]'],
    ["a\u202eb\u2028\u{e0041}", 'body["a\\u202eb\\u2028\\udb40\\udc41"]'],
    ["x".repeat(100_000), `body.${"x".repeat(64)}…`],
    [`${"x".repeat(63)}🌞`, `body["${"x".repeat(63)}\\ud83c…"]`],
  ].map(([key, location]) => [location, key]),
)("a client's key is written as %s", async (location, key) => {
  const { api, send } = testApi();
  api.post("/", { input: { body: z.record(z.string(), z.int()) } }, () => {});
  const { errors } = await (await send("/", post("application/json", JSON.stringify({ [key]: "secret" })))).json();
  expect(errors).toEqual([{ code: "invalid_type", message: expect.not.stringContaining("secret"), location }]);
});

test("a client's name in a form or a query is bounded and escaped too", async () => {
  const { api, send } = testApi({ strictQuery: true });
  api.post("/", { input: { body: form(z.strictObject({})) } }, () => {});
  const pair = `%1B${"x".repeat(1000)}=1`;
  const { errors } = await (await send(`/?${pair}`, post("application/x-www-form-urlencoded", pair))).json();
  const key = `["\\u001b${"x".repeat(63)}…"]`;
  expect(errors.map(({ location }) => location)).toEqual([`query${key}`, `body${key}`]);
});
