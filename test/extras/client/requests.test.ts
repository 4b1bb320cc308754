import { describe, expect, test } from "vitest";
import { z } from "zod";
import { binary, form, formParts, jsonArray, ndjson } from "zornica";
import { createClient } from "zornica/client";
import { collect } from "../../support/async.js";
import { connected, echo } from "./support.js";

describe("paths", () => {
  test("values arrive as given, in any place of a template", async () => {
    const send = await echo("/a/{one}/{name}.{ext}/{*rest}", {});
    const path = { one: "a/b?c#d %2F é", name: "x.tar", ext: "gz", rest: "p q/r%2Fs/" };
    expect(await send({ path })).toEqual({ path });
  });

  test.each([
    ["/a/{id}", { id: "" }, "path.id: it is empty"],
    ["/a/{id}", {}, "path.id: it is empty"],
    ["/a/{id}", { id: "." }, "would change the route"],
    ["/a/{id}", { id: ".." }, "would change the route"],
    ["/a/{id}.", { id: "." }, "would change the route"],
    ["/a/{*rest}", { rest: "b/../c" }, "would change the route"],
    ["/{*rest}", { rest: "/other.example" }, "would change the route"],
    ["/a/{name}.{ext}", { name: "x", ext: "tar.gz" }, 'path.ext: it holds "."'],
    ["/a/{id}", { id: Number.NaN }, "path.id: it is NaN"],
    ["/a/{id}", { id: { r: 1 } }, "path.id: it needs `styles`"],
  ])("%s with %j is refused", async (template, path, message) => {
    const { client } = await connected();
    await expect(client.get(template, { path })).rejects.toThrow(message);
  });

  test("the base URL keeps its prefix, and cannot hold a query", async () => {
    const { api, baseUrl } = await connected();
    api.get("/v1/ping", {}, () => {});
    expect((await createClient({ baseUrl: `${baseUrl}/v1/` }).get("/ping")).status).toBe(204);
    await expect(createClient({ baseUrl: `${baseUrl}?a=1` }).get("/ping")).rejects.toThrow("baseUrl");
  });
});

describe("styles", () => {
  const shapes = { list: [z.array(z.int()), [1, 2]], object: [z.object({ r: z.int(), g: z.int() }), { r: 1, g: 2 }] };
  const styles = {
    path: ["simple", "label", "matrix", "json"],
    headers: ["simple", "json"],
    cookies: ["form", "json"],
  };
  const cases = Object.entries(styles).flatMap(([place, names]) =>
    names.flatMap((style) =>
      [true, false].flatMap((explode) =>
        Object.keys(shapes).map((shape) => ({ place, shape, meta: { style, explode } })),
      ),
    ),
  );
  test.each(cases)("$shape in $place as $meta", async ({ place, shape, meta }) => {
    const [schema, c] = shapes[shape];
    const send = await echo(place === "path" ? "/{c}" : "/", { [place]: z.object({ c: schema.meta(meta) }) });
    expect((await send({ [place]: { c }, styles: { [place]: { c: meta } } }))[place]).toEqual({ c });
  });

  test("json carries what the other styles cannot", async () => {
    const Where = z.object({ c: z.object({ none: z.array(z.int()), text: z.string() }).meta({ style: "json" }) });
    const send = await echo("/", { query: Where, headers: Where });
    const value = { c: { none: [], text: "Рила\n" } };
    const hint = { c: { style: "json" } };
    const received = await send({ query: value, headers: value, styles: { query: hint, headers: hint } });
    expect(received).toMatchObject({ query: value, headers: value });
  });

  test("a forgotten json style is refused by the server", async () => {
    const where = z.object({ a: z.string() }).meta({ style: "json" }).optional();
    const send = await echo("/", { query: z.object({ where }) });
    expect(await send({ query: { where: { a: "x" } } })).toMatchObject({ status: 422 });
  });

  test("a forgotten style in a path is refused by the server", async () => {
    const send = await echo("/{c}", { path: z.object({ c: z.int().meta({ style: "label" }) }) });
    expect(await send({ path: { c: 1 } })).toMatchObject({ status: 422 });
  });

  test.each([
    [{ query: { tag: [] } }, "tag: it is empty"],
    [{ query: { f: { "a]": 1 } } }, 'the key "a]"'],
    [{ query: { at: new Date("") } }, "query.at: it is Invalid Date"],
    [{ headers: { list: ["a,b"] } }, "headers.list: its style cannot hold"],
    [{ headers: { list: ["a", " b"] } }, "headers.list: its style cannot hold"],
    [{ headers: { name: "padded " } }, "headers.name: its style cannot hold"],
    [{ headers: { name: "Рила" } }, "headers.name: its style cannot hold"],
    [{ headers: { name: "a\r\nb: c" } }, "headers.name: its style cannot hold"],
    [{ cookies: { list: [1] } }, "cookies.list: it needs `styles`"],
    [{ body: { rows: [Infinity] } }, "body.rows[0]: it is Infinity"],
    [{ body: { file: new Blob() } }, "a file needs `form`"],
  ])("what would be read as something else is refused: $1", async (call, message) => {
    const { client } = await connected();
    await expect(client.post("/", call)).rejects.toThrow(message);
  });
});

test("a call's headers and cookies go over the client's, which may be computed", async () => {
  let calls = 0;
  const headers = async () => ({ "x-a": `${++calls}`, "x-b": "shared", cookie: "sid=old; other=1" });
  const { api, client } = await connected({}, { headers });
  const cookies = z.object({ sid: z.string(), other: z.string() });
  api.get("/", { input: { cookies }, output: z.array(z.string()) }, ({ cookies: { sid, other } }, ctx) => [
    ctx.header("x-a"),
    ctx.header("x-b"),
    sid,
    other,
  ]);
  expect((await client.get("/", { headers: { "x-b": undefined } })).body).toEqual(["1", "shared", "old", "1"]);
  const { body } = await client.get("/", { headers: { "X-B": "own" }, cookies: { sid: "a; b=é" } });
  expect(body).toEqual(["2", "own", "a; b=é", "1"]);
});

test("JSON is asked for where the default format is another", async () => {
  const { api, client } = await connected({ defaultFormat: "application/cbor" });
  api.get("/", { output: z.int(), errors: [404] }, () => 1);
  expect((await client.get("/")).body).toBe(1);
  expect((await client.get("/none")).problem.detail).toBe("No operation has this path.");
});

describe("bodies", () => {
  test("JSON takes dates and bigints, and falsy values are bodies", async () => {
    const Body = z.object({ at: z.date(), big: z.int64(), set: z.set(z.int()) });
    const send = await echo("/", { body: z.union([Body, z.null(), z.int()]).optional() });
    const body = { at: new Date(5), big: 2n ** 60n, set: new Set([1]) };
    for (const value of [body, null, 0, undefined]) expect((await send({ body: value })).body).toEqual(value);
  });

  test("a form keeps text, files and structure exactly", async () => {
    const Album = z.object({
      text: z.string(),
      none: z.array(z.string()),
      ids: z.array(z.string()).meta({ explode: false }),
      details: z.object({ note: z.string().nullable(), on: z.boolean() }),
      photos: z.array(z.object({ file: z.file(), caption: z.string() })),
      cover: z.file().optional(),
    });
    const send = await echo("/", { body: Album });
    const fields = { text: "a\nb\r\n", none: [], ids: ["a,b"], details: { note: null, on: false } };
    const photo = new File(["\n\0"], 'Ри"ла.png', { type: "image/png" });

    const { body } = await send({ form: { ...fields, photos: [{ file: photo, caption: "{}" }], cover: undefined } });
    expect(body).toEqual({ ...fields, photos: [{ file: expect.any(File), caption: "{}" }] });
    const { file } = body.photos[0];
    expect([file.name, file.type, await file.text()]).toEqual([photo.name, "image/png", "\n\0"]);
  });

  test("a form may be empty, or a FormData", async () => {
    const send = await echo("/", { body: form(z.object({ n: z.int().default(1) })) });
    expect((await send({ form: {} })).body).toEqual({ n: 1 });
    const data = new FormData();
    data.set("n", "2");
    expect((await send({ form: data })).body).toEqual({ n: 2 });
  });

  test("parts arrive in order", async () => {
    const { api, client } = await connected();
    api.post("/", { input: { body: formParts() }, output: ndjson(z.string()) }, async ({ body }) => {
      const seen = [];
      for await (const part of body) seen.push(`${part.name} ${part.filename} ${await part.text()}`);
      return seen;
    });
    const { body } = await client.post("/", { form: { title: "T", video: new Blob(["V"]) } });
    expect(await collect(body)).toEqual(["title undefined T", "video blob V"]);
  });

  test("raw bytes go under the given type", async () => {
    const send = await echo("/", { body: binary("image/*") });
    for (const raw of [new Uint8Array([97]), new Blob(["a"]), new Blob(["a"]).stream(), "a"]) {
      expect([...(await send({ raw, contentType: "image/png" })).body]).toEqual([97]);
    }
    expect(await send({ raw: "a", contentType: "text/plain" })).toMatchObject({ status: 415 });
  });

  test("items go as lines or as an array", async () => {
    const { api, client } = await connected();
    const input = { body: [ndjson(z.date()), jsonArray(z.date())] };
    api.post("/", { input, output: jsonArray(z.date()) }, ({ body }) => collect(body));
    const dates = [new Date(1), new Date(2)];
    async function* live() {
      yield* dates;
    }
    for (const call of [{ ndjson: dates }, { ndjson: live() }, { body: dates }]) {
      expect((await client.post("/", call)).body).toEqual(dates.map((date) => date.toISOString()));
    }
  });
});

test("a list or object in a form keeps its shape where the field could be a string too", async () => {
  const list = z.union([z.string(), z.array(z.string())]);
  const object = z.union([z.string(), z.object({ n: z.int() })]);
  const send = await echo("/", {
    body: form(z.object({ list, object, any: z.unknown(), text: z.string().optional() })),
  });
  for (const fields of [
    { list: ["a"], object: { n: 1 }, any: { a: [1] } },
    { list: '["a"]', object: '{"n":1}', any: '{"a":[1]}' },
  ]) {
    expect((await send({ form: fields })).body).toEqual(fields);
  }
  expect((await send({ form: { list: "", object: "", any: "", text: ["a"] } })).body.text).toBe('["a"]');
});
