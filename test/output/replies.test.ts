import { decode } from "cborg";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary, ndjson, problem, Reply, sse, text } from "zornica";
import { testApi } from "../support/server.js";

const Thing = z.object({ id: z.int().optional() });
const CBOR = { headers: { accept: "application/cbor" } };
const headersOf = (response) => Object.fromEntries(response.headers);

/** The answer of an API with one operation. */
async function answer(spec, handler, init?, options?) {
  const { api, send, errors } = testApi(options);
  api.get("/", spec, handler);
  return Object.assign(await send("/", init), { errors });
}

describe("an answer of the handler's own", () => {
  const outputs = [
    [undefined],
    [Thing],
    [z.unknown()],
    [{ status: 201, body: Thing }],
    [[{ status: 200 }]],
    [ndjson(Thing)],
  ];

  test.each([...outputs, [text()]])("a returned problem is sent as if thrown (%#)", async (output) => {
    expect((await answer({ output }, () => problem(404))).status).toBe(404);
  });

  test.each(outputs)("a returned Reply or Response cannot pass the declaration by (%#)", async (output) => {
    for (const result of [new Reply(200, "secret"), new Response("secret")]) {
      const { status, errors } = await answer({ output }, () => result);
      expect([status, errors[0].message]).toEqual([500, expect.stringContaining("what its output declares")]);
    }
  });

  test("a Reply for raw output keeps its status and headers, and can serve many requests", async () => {
    const shared = new Reply(206, "ab", { "content-type": "text/csv", "x-own": "reply" });
    for (const id of ["1", "2"]) {
      const response = await answer({ output: text() }, (_, ctx) => {
        ctx.setHeader("x-own", "context");
        ctx.setCookie("id", id);
        return shared;
      });
      expect([response.status, response.headers.get("x-own")]).toEqual([206, "reply"]);
      expect(response.headers.getSetCookie()).toEqual([`id=${id}; Path=/; HttpOnly; SameSite=Lax`]);
    }
  });

  test("a thrown Reply is sent as it is", async () => {
    const response = await answer({ output: Thing }, () => {
      throw new Reply(303, undefined, { location: "/вход" });
    });
    expect([response.status, response.headers.get("location")]).toEqual([303, "/%D0%B2%D1%85%D0%BE%D0%B4"]);
  });

  test.each([new Reply(99), new Reply(200, { a: 1 })])("a Reply that cannot be sent is a 500 (%#)", async (reply) => {
    for (const handler of [() => reply, () => Promise.reject(reply)]) {
      const { status, errors } = await answer({ output: binary() }, handler);
      expect([status, errors.length]).toEqual([500, 1]);
    }
  });
});

describe("declared headers", () => {
  test("are encoded, win over the context's, and add to its cookies and Vary", async () => {
    const headers = z.object({
      "Last-Modified": z.date(),
      "X-At": z.date(),
      "X-List": z.array(z.int()),
      "X-Absent": z.string().optional(),
      "Set-Cookie": z.array(z.string()),
      Vary: z.string(),
    });
    const at = new Date("2026-03-01T09:30:00.5Z");
    const response = await answer({ output: { headers, body: Thing } }, (_, ctx) => {
      ctx.setHeader("x-list", "old");
      ctx.setHeader("set-cookie", "a=1");
      const values = {
        "Last-Modified": at,
        "X-At": at,
        "X-List": [1, 2],
        "Set-Cookie": ["b=2", "c=3"],
        Vary: "Origin",
      };
      return { headers: { ...values, "X-Undeclared": "no" }, body: {} };
    });
    expect(response.headers.getSetCookie()).toEqual(["a=1", "b=2", "c=3"]);
    expect({ ...headersOf(response), "set-cookie": undefined }).toEqual({
      "content-type": "application/json",
      "last-modified": "Sun, 01 Mar 2026 09:30:00 GMT",
      "x-at": "2026-03-01T09:30:00.500Z",
      "x-list": "1,2",
      vary: "Accept, Origin",
    });
  });

  test("a Content-Type that the handler names chooses the format, whatever Accept prefers", async () => {
    const headers = z.object({ "Content-Type": z.string().default("application/vnd.thing+json") });
    const declared = await answer({ output: { headers, body: Thing } }, () => ({ body: { id: 1 } }), CBOR);
    expect([declared.headers.get("content-type"), await declared.text()]).toEqual([
      "application/vnd.thing+json",
      '{"id":1}',
    ]);

    const set = await answer({ output: Thing }, (_, ctx) => {
      ctx.setHeader("content-type", "application/senml+cbor");
      return { id: 1 };
    });
    expect(decode(new Uint8Array(await set.arrayBuffer()))).toEqual({ id: 1 });
  });

  test.each(["GET", "HEAD"])("the framing of a whole body is the framework's to say, on %s", async (method) => {
    const headers = z.object({ "Content-Length": z.int(), "Transfer-Encoding": z.string() });
    const result = { headers: { "Content-Length": 1, "Transfer-Encoding": "chunked" }, body: "éé" };
    const response = await answer({ output: { headers, body: text() } }, () => result, { method });
    expect(headersOf(response)).toEqual({ "content-type": "text/plain; charset=utf-8", "content-length": "4" });
  });
});

describe("headers set through the context", () => {
  const prepare = (ctx, cacheControl = "public, max-age=3600") => {
    ctx.setCookie("sid", "a b;\r\n");
    ctx.setHeader("x-trace", "1");
    ctx.setHeader("cache-control", cacheControl);
    for (const name of ["etag", "location", "content-disposition", "content-language"]) ctx.setHeader(name, "result");
  };

  test.each([problem(404), new Error("crash")])("go with %o, unless they are about the result", async (thrown) => {
    const response = await answer({ output: Thing }, (_, ctx) => {
      prepare(ctx);
      ctx.setHeader("content-encoding", "gzip");
      throw thrown;
    });
    expect(headersOf(response)).toEqual({
      "content-type": "application/problem+json",
      "set-cookie": "sid=a%20b%3B%0D%0A; Path=/; HttpOnly; SameSite=Lax",
      "x-trace": "1",
      vary: "Accept",
    });
  });

  test("keep a problem out of caches where they say so", async () => {
    const response = await answer({}, (_, ctx) => {
      prepare(ctx, "private, max-age=60");
      throw problem(404);
    });
    expect(response.headers.get("cache-control")).toBe("private, max-age=60");
  });

  test("all go with an error status that the output declares", async () => {
    const response = await answer({ output: { status: 409, body: Thing } }, (_, ctx) => {
      prepare(ctx);
      return { body: {} };
    });
    expect(headersOf(response)).toMatchObject({ etag: "result", location: "result", "cache-control": /public/ });
  });

  test("outlive a reply that middleware replaces, except those true only of its bytes", async () => {
    async function* other() {
      yield "a longer body";
    }
    const swap = async (_, next) => (await next()) && new Reply(200, other());
    const response = await answer({ output: text(), use: [swap] }, (_, ctx) => {
      ctx.setHeader("content-length", "2");
      ctx.setHeader("x-trace", "1");
      return "ab";
    });
    expect([headersOf(response), await response.text()]).toEqual([{ "x-trace": "1" }, "a longer body"]);
  });

  test.each([
    ["a", { path: undefined, httpOnly: undefined }, "a=1; Path=/; HttpOnly; SameSite=Lax"],
    ["a", { httpOnly: false, sameSite: "none" }, "a=1; Path=/; Secure; SameSite=None"],
    ["a", { partitioned: true }, "a=1; Path=/; HttpOnly; Secure; Partitioned; SameSite=Lax"],
    ["__Host-a", {}, "__Host-a=1; Path=/; HttpOnly; Secure; SameSite=Lax"],
  ])("the cookie %s with %o is one that a browser keeps", async (name, options, line) => {
    expect((await answer({}, (_, ctx) => ctx.setCookie(name, "1", options))).headers.get("set-cookie")).toBe(line);
  });
});

test.each([
  ["two formats", {}, "Accept"],
  ["one format", { formats: { "application/cbor": false } }, null],
])("with %s, Vary is the same on a result, a 304 and a problem", async (_, options, vary) => {
  const handler = (_, ctx) => ctx.checkPreconditions({ etag: "1" }) ?? {};
  const seen = [];
  for (const headers of [{}, { "if-none-match": '"1"' }, { "if-match": '"2"' }]) {
    const response = await answer({ conditional: true, output: Thing }, handler, { headers }, options);
    seen.push([response.status, response.headers.get("vary")]);
  }
  expect(seen).toEqual([200, 304, 412].map((status) => [status, vary]));
});

test.each([
  [() => [], "empty list"],
  [() => [{ status: 200 }, { body: Thing }], "one status"],
  [() => ({ id: z.int() }), "Is z.object() missing?"],
  [() => ({ status: 204, body: Thing }), "A 204 has no body"],
  [() => ({ headers: z.object({ "X Id": z.string() }) }), 'the header "X Id"'],
  [() => z.object({ file: z.file() }), "Declare binary(mediaType)"],
  [() => sse(Thing), "a schema for each event name"],
  [() => sse({ "a\nb": Thing }), "one line of text"],
  [() => text("text/csv; charset=utf-8"), "with no parameters"],
])("a wrong output is refused at registration with $1", (output, message) => {
  expect(() => testApi().api.get("/", { output: output() }, () => {})).toThrow(message);
});
