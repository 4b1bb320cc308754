import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { basicAuth } from "zornica";
import { testApi } from "../support/server.js";

test("the document has an ETag, which changes when an operation is added", async () => {
  const { api, send } = testApi();
  const first = await send("/openapi.json");
  const headers = { "if-none-match": first.headers.get("etag") };
  expect(await first.json()).toEqual(api.openapi().document);
  expect((await send("/openapi.json", { headers })).status).toBe(304);

  api.get("/late", {}, () => {});
  expect(Object.keys((await (await send("/openapi.json", { headers })).json()).paths)).toEqual(["/late"]);
});

test("YAML and 3.0 are served beside it, and read the same in YAML 1.1", async () => {
  const { api, send } = testApi({ paths: { openapi: "/meta/spec.json" } });
  api.get("/", { output: z.enum(["no", "on", "2026-01-01", "010"]) }, () => "no");
  const read = async (path) => parse(await (await send(path)).text(), { version: "1.1" });
  expect(await read("/meta/spec.yaml")).toEqual(api.openapi().document);
  expect(await read("/meta/spec-3.0.yaml")).toEqual(api.openapi({ version: "3.0" }).document);
  expect(await (await send("/meta/spec-3.0.json")).json()).toEqual(api.openapi({ version: "3.0" }).document);
});

test("a component is served as a JSON Schema that needs no other file", async () => {
  const { api, send } = testApi();
  const Leaf = z.object({ kind: z.literal("leaf"), n: z.int() }).meta({ id: "Leaf" });
  const Fork = z.object({ kind: z.literal("fork"), of: z.array(z.lazy(() => Tree)) }).meta({ id: "Fork" });
  const Tree = z.discriminatedUnion("kind", [Leaf, Fork]).meta({ id: "Tree" });
  api.get("/", { output: Tree }, () => ({ kind: "leaf", n: 1 }));

  const validate = new Ajv2020().compile(await (await send("/schemas/Tree")).json());
  expect(validate({ kind: "fork", of: [{ kind: "leaf", n: 1 }] })).toBe(true);
  expect(validate({ kind: "fork", of: [{ kind: "leaf", n: "1" }] })).toBe(false);
  expect((await send("/schemas/Tree.json")).status).toBe(200);
  for (const name of ["Bush", "constructor", "__proto__"]) expect((await send(`/schemas/${name}`)).status).toBe(404);
});

test.each([
  [{ docs: false }, [200, 404, 200]],
  [{ schemas: false }, [200, 200, 404]],
  [{ openapi: false }, [404, 404, 200]],
])("paths: %j", async (paths, statuses) => {
  const { api, send } = testApi({ paths });
  api.get("/", {}, () => {});
  const replies = await Promise.all(["/openapi.json", "/docs", "/schemas/ProblemDetails"].map((path) => send(path)));
  expect(replies.map(({ status }) => status)).toEqual(statuses);
});

test("an operation on one of these paths throws, with the remedy", () => {
  expect(() => testApi().api.get("/docs", {}, () => {})).toThrow(/paths\.docs/);
  expect(() => testApi().api.get("/schemas/{id}", {}, () => {})).toThrow(/paths\.schemas/);
});

const auth = { schemes: { basic: basicAuth({ verify: ({ username }) => ({ roles: [username] }) }) } };
const PATHS = ["/openapi.json", "/openapi.yaml", "/openapi-3.0.json", "/docs", "/schemas/ProblemDetails"];

test.each([
  [{ paths: { security: { roles: ["staff"] } } }, [401, 403, 200]],
  [{ security: true }, [401, 200, 200]],
  [{ security: true, paths: { security: false } }, [200, 200, 200]],
])("under %j, nobody, a guest and staff get %j", async (options, statuses) => {
  const { api, send } = testApi({ auth, ...options });
  api.get("/", {}, () => {});
  for (const path of PATHS) {
    const as = (name) => send(path, { headers: name ? { authorization: `Basic ${btoa(`${name}:`)}` } : {} });
    expect((await Promise.all([undefined, "guest", "staff"].map(as))).map(({ status }) => status)).toEqual(statuses);
  }
});
