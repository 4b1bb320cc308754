import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { bearerAuth, binary, ndjson, problem, problemType, Reply, sse, text, transformer } from "zornica";
import { ContractError, createTestClient } from "zornica/testing";
import { collect } from "../../support/async.js";
import { testApi } from "../../support/server.js";

const User = z.object({ id: z.int(), joined: z.date() }).meta({ id: "User" });
const user = { id: 1, joined: new Date(0) };
const json = { "content-type": "application/json" };

/** Calls an operation whose reply comes from middleware, which no schema holds back. */
function answeredBy(spec, ...reply) {
  const { api } = testApi();
  api.get("/", { ...spec, use: [() => new Reply(...reply)] }, () => {});
  return createTestClient(api).get("/");
}

test("responses that keep to the document pass", async () => {
  const { api } = testApi();
  const client = createTestClient(api);
  const Short = problemType({ type: "urn:short", status: 409, title: "Short", extensions: z.object({ n: z.int() }) });
  const headers = z.object({ n: z.int(), text: z.string(), list: z.array(z.int()), o: z.object({ a: z.boolean() }) });
  const input = { path: z.object({ id: z.int() }) };
  api.get("/users/{id}", { input, output: { headers, body: User }, errors: [Short] }, ({ path }) => {
    if (path.id === 2) throw Short("", { extensions: { n: 1 } });
    return { headers: { n: 1, text: "1", list: [1], o: { a: true } }, body: user };
  });
  const call = async (verb, id) => (await client[verb]("/users/{id}", { path: { id } })).status;
  expect([await call("get", 1), await call("head", 1), await call("get", 2), await call("get", "x")]).toEqual([
    200, 200, 409, 422,
  ]);

  // These come after the first document was built.
  api.get("/files/{*rest}", { output: text("application/json"), conditional: true }, (_, ctx) => {
    ctx.checkPreconditions({ etag: "a" });
    return "{}";
  });
  api.get("/image", { output: binary("image/*") }, () => new Blob(["a"], { type: "image/png" }));
  api.get("/events", { output: sse({ user: User }) }, () => [{ event: "user", data: user, id: 1 }]);
  const file = { path: { rest: "a/b" }, read: "text" };
  expect((await client.get("/files/{*rest}", file)).body).toBe("{}");
  expect((await client.get("/files/{*rest}", { ...file, headers: { "if-none-match": "*" } })).status).toBe(304);
  expect((await client.get("/image", { read: "blob" })).body.size).toBe(1);
  expect(await collect((await client.get("/events")).body)).toHaveLength(1);
});

describe("it fails on", () => {
  test("a status that a handler throws without declaring it", async () => {
    const { api } = testApi();
    api.get("/", { output: User }, () => {
      throw problem(404);
    });
    const error = await createTestClient(api)
      .get("/")
      .catch((error) => error);
    expect(error).toBeInstanceOf(ContractError);
    expect(error.message).toBe(
      "GET / answered 404 against its document:\n- status 404 is none of 200, 500; declare it in `errors`",
    );
  });

  test("a transformer that changes the shape without saying so", async () => {
    const { api } = testApi();
    const wrap = (data) => ({ data });
    api.get("/silent", { output: User, transform: [wrap] }, () => user);
    const declared = transformer(wrap, { schema: (data) => z.object({ data }) });
    api.get("/declared", { output: User, transform: [declared] }, () => user);
    await expect(createTestClient(api).get("/silent")).rejects.toThrow("body must have required property 'id'");
    expect((await createTestClient(api).get("/declared")).ok).toBe(true);
  });

  const counted = { output: { headers: z.object({ "X-Total": z.int().min(0) }) } };
  test.each([
    [{ output: User }, [200, '{"id":1,"joined":"today"}', json], 'body/joined must match format "date-time"'],
    [{ output: User }, [200, "{", json], "body is not JSON"],
    [{ output: User }, [200, "<p>", { "content-type": "text/html" }], "content type text/html is none of"],
    [{ output: { status: 202 } }, [202, "{}", json], "there is a body, but none is declared"],
    [{ errors: [404] }, [404, "{}", { "content-type": "application/problem+json" }], "required property 'title'"],
    [counted, [204], "header X-Total is missing"],
    [counted, [204, undefined, { "x-total": "many" }], "header X-Total must be integer"],
    [counted, [204, undefined, { "x-total": "-1" }], "header X-Total must be >= 0"],
  ])("a reply that differs from the document rejects with $2", async (spec, reply, message) => {
    await expect(answeredBy(spec, ...reply)).rejects.toThrow(message);
  });

  const events = sse({ n: z.int(), s: z.string() });
  test.each([
    [ndjson(z.int()), "application/x-ndjson", '1\n"2"\n', "body/1 must be integer"],
    [events, "text/event-stream", "event: n\ndata: 1\n\nevent: s\ndata: 1\n\n", "body/1/data must be string"],
    [events, "text/event-stream", "event: n\ndata: 1\n\nevent: x\ndata: 1\n\n", "body/1/event must be equal to one of"],
  ])("a wrong item of a stream throws $3 when it is reached", async (output, type, body, message) => {
    const result = await answeredBy({ output }, 200, body, { "content-type": type });
    const items = [];
    await expect(collect(result.body, items)).rejects.toThrow(message);
    expect(items).toHaveLength(1);
  });

  test("an operation that it cannot check", async () => {
    const { api } = testApi();
    api.get("/health", { hidden: true }, () => {});
    await expect(createTestClient(api).get("/health")).rejects.toThrow("GET /health is not in the document");
    await expect(createTestClient(api).post("/health")).rejects.toThrow("The API has no operation POST /health.");
  });
});

describe("versions", () => {
  function versioned(source) {
    const { api } = testApi({ versioning: { versions: ["1", "2"], default: "1", ...source } });
    const spec = { input: { body: z.int(), query: z.object({ q: z.string().optional() }) } };
    api.group("", { version: "1" }).post("/n", { ...spec, output: z.int() }, ({ body }) => body);
    api.group("", { version: "2" }).post("/n", { ...spec, output: z.string() }, ({ body, query }) => query.q + body);
    api.group("", { version: "2" }).get("/", { output: z.string(), transform: [() => 1] }, () => "");
    return api;
  }
  const call = { body: 1, query: { q: "a b" } };

  test.each([
    { path: "/api/v{version}" },
    { header: "API-Version" },
    { query: "v" },
    { accept: "application/vnd.acme.v{version}+json" },
    { accept: "application/json;version={version}" },
  ])("each is asked for by %j, and checked by its own document", async (source) => {
    const api = versioned(source);
    const second = createTestClient(api, { apiVersion: "2" });
    expect((await createTestClient(api).post("/n", call)).body).toBe(1);
    expect((await second.post("/n", call)).body).toBe("a b1");
    await expect(second.get("/")).rejects.toThrow("body must be string");
  });

  test("a call may name its own", async () => {
    const client = createTestClient(versioned({ header: "API-Version" }));
    expect((await client.post("/n", { ...call, headers: { "API-Version": "2" } })).body).toBe("a b1");
    expect((await client.post("/n", { ...call, headers: { "API-Version": "9" } })).status).toBe(400);
  });

  test("one that does not exist is an error", async () => {
    const client = createTestClient(versioned({ header: "API-Version" }), { apiVersion: "9" });
    await expect(client.post("/n", call)).rejects.toThrow(/9/);
  });
});

test("an abort rejects the call and reaches the handler, as does leaving a stream", async () => {
  const { api } = testApi();
  const controller = new AbortController();
  let left;
  api.get("/slow", {}, (_, ctx) => {
    left = once(ctx.signal, "abort");
    controller.abort(new Error("Enough"));
    return new Promise(() => {});
  });
  api.get("/feed", { output: ndjson(z.int()) }, async function* (_, ctx) {
    left = once(ctx.signal, "abort");
    for (;;) yield 1;
  });
  await expect(createTestClient(api).get("/slow", { signal: controller.signal })).rejects.toThrow("Enough");
  await left;
  for await (const _ of (await createTestClient(api).get("/feed")).body) break;
  await left;
});

test("without ajv it loads, and the first call says what to install", async () => {
  const folder = mkdtempSync(join(tmpdir(), "zornica-no-ajv-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outfile = join(folder, "main.mjs");
  const contents = `
    import { createApi } from "zornica";
    import { createTestClient } from "zornica/testing";
    const client = createTestClient(createApi({ title: "", version: "" }));
    await client.get("/").catch((error) => console.log(error.message));`;
  const external = ["ajv", "ajv-formats", "#elements"];
  await build({ stdin: { contents, resolveDir: "." }, bundle: true, format: "esm", external, outfile });
  const { stdout, stderr } = spawnSync(process.execPath, [outfile], { encoding: "utf8" });
  expect(stderr).toBe("");
  expect(stdout).toContain("npm install --save-dev ajv@8 ajv-formats@3");
});

test("an output that shares its status with an error demands its headers of neither", async () => {
  const { api } = testApi({ auth: { schemes: { bearer: bearerAuth({ verify: () => ({}) }) } } });
  const output = [{ status: 401, headers: z.object({ "X-Why": z.string() }), body: z.string() }];
  api.get("/", { security: true, output }, () => ({ status: 401, headers: { "X-Why": "expired" }, body: "No" }));
  const client = createTestClient(api);
  expect((await client.get("/")).headers.get("www-authenticate")).toBe("Bearer");
  expect((await client.get("/", { headers: { authorization: "Bearer a" } })).body).toBe("No");
  expect(Object.keys(api.openapi().document.paths["/"].get.responses[401].headers)).toEqual([
    "WWW-Authenticate",
    "X-Why",
  ]);
});

const tagged = (kind) => z.strictObject({ kind: z.literal(kind) }).meta({ id: kind });
test.each([
  [z.union([z.strictObject({ n: z.int() }), z.strictObject({ m: z.int() })]), { n: 1 }],
  [z.discriminatedUnion("kind", [tagged("a"), tagged("b")]), { kind: "b" }],
  [z.record(z.enum(["n"]), z.int()), { n: 1 }],
])("closed extensions leave room for a problem's own members: $1", async (schema, extensions) => {
  const Short = problemType({ type: "urn:short", status: 409, title: "Short", extensions: schema });
  const { api } = testApi();
  api.get("/", { errors: [Short] }, () => Short("No", { extensions }));
  expect((await createTestClient(api).get("/")).problem).toMatchObject(extensions);
});

test("errors sent as text name their charset", async () => {
  const { api } = testApi({ errorModel: { schema: z.string(), contentType: "text/plain", map: () => "Няма" } });
  api.get("/", { errors: [404] }, () => problem(404));
  const { body, headers } = await createTestClient(api).get("/");
  expect([body, headers.get("content-type")]).toEqual(["Няма", "text/plain; charset=utf-8"]);
});
