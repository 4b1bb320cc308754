import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { toStandardJsonSchema as standard } from "@valibot/to-json-schema";
import { type } from "arktype";
import express from "express";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod/v3";
import { form, patchOf } from "zornica";
import { mount } from "zornica/express";
import { fromZod3 } from "zornica/zod3";
import { listen, testApi } from "../support/server.js";
import { post } from "./body/support.js";
import { PLACES, receiver } from "./places.js";

const URL_ENCODED = "application/x-www-form-urlencoded";
const FORMS = ["URL-encoded form", "multipart form"];
const pairs = (text) => [...new URLSearchParams(text)];

describe("a document sent as a form", () => {
  const Patch = patchOf(z.object({ name: z.string(), "[x]": z.int() }));
  function patching() {
    const built = testApi();
    built.api.post("/", { input: { body: [Patch, form(Patch)] }, output: z.unknown() }, ({ body }) => body);
    return built;
  }

  test("curl -d with JSON is told to set Content-Type, and then works", async () => {
    const url = await listen(patching().api);
    const curl = async (...args) =>
      JSON.parse((await promisify(execFile)("curl", ["-s", "--noproxy", "*", url, ...args])).stdout);
    expect(await curl("-d", '{"name":"New"}')).toMatchObject({
      status: 415,
      detail: expect.stringMatching(/Set Content-Type .*application\/json/),
    });
    expect(await curl("-d", '{"name":"New"}', "-H", "Content-Type: application/json")).toEqual({ name: "New" });
    expect(await curl("-d", "name=New name")).toEqual({ name: "New name" });
  });

  test.each([
    ['{"name":"a=b&name=c"}', "JSON"],
    ['\ufeff\n{\n  "name": "100%"\n}\n', "JSON"],
    ['[{"name":"New"}]', "JSON"],
    ['"New"', "JSON"],
    ["<user><name>New</name></user>", "XML"],
    ["name: New\n", "YAML"],
    ["---\nname: New\n", "YAML"],
  ])("%j is a 415 that names %s", async (body, format) => {
    const response = await patching().send("/", post(URL_ENCODED, body));
    expect(await response.json()).toMatchObject({ status: 415, detail: expect.stringContaining(format) });
  });

  test.each([
    ['name={"a":1}', { name: '{"a":1}' }],
    ["[x]=1", { "[x]": 1 }],
    ["name=a: b", { name: "a: b" }],
    ["", {}],
  ])("%j is a form", async (body, expected) => {
    expect(await (await patching().send("/", post(URL_ENCODED, body))).json()).toEqual(expected);
  });

  test.each([true, false])("it is a 415 behind express.urlencoded({ extended: %s })", async (extended) => {
    const app = express().use(express.urlencoded({ extended }));
    mount(app, patching().api);
    const server = await new Promise((resolve) => {
      const listening = app.listen(0, "127.0.0.1", () => resolve(listening));
    });
    const sent = fetch(`http://127.0.0.1:${server.address().port}`, post(URL_ENCODED, '{"name":"New"}'));
    expect((await sent.finally(() => server.close())).status).toBe(415);
  });
});

describe.each(PLACES.filter((place) => place !== "path"))("a blank in the %s", (place) => {
  const hasSlash = (text) => text.includes("/");
  const optional = (schemas, wrap) => Object.fromEntries(schemas.map((schema, at) => [`f${at}`, wrap(schema)]));
  const LIBRARIES = {
    Zod: z.object({
      ...optional(
        [
          z.email(),
          z.url(),
          z.uuid(),
          z.iso.date(),
          z.string().trim().min(1),
          z.string().refine(async (text) => hasSlash(text)),
        ],
        (schema) => schema.optional(),
      ),
      note: z.string().optional(),
    }),
    "Zod 3": fromZod3(
      z3.object({
        ...optional(
          [
            z3.string().email(),
            z3.string().url(),
            z3.string().uuid(),
            z3.string().date(),
            z3.string().min(1),
            z3.string().refine(hasSlash),
          ],
          (schema) => schema.optional(),
        ),
        note: z3.string().optional(),
      }),
    ),
    Valibot: standard(
      v.object({
        ...optional([v.email(), v.url(), v.uuid(), v.isoDate(), v.nonEmpty(), v.check(hasSlash)], (action) =>
          v.optional(v.pipe(v.string(), action)),
        ),
        note: v.optional(v.string()),
      }),
    ),
    ArkType: type({
      ...optional(
        [
          ...["string.email", "string.url", "string.uuid", "string.date.iso", "string > 0"].map((text) => type(text)),
          type.string.narrow(hasSlash),
        ],
        (schema) => schema.optional(),
      ),
      "note?": "string",
    }),
  };

  test.each(Object.keys(LIBRARIES))("is absent wherever %s refuses it, and kept elsewhere", async (name) => {
    const send = receiver(place, LIBRARIES[name]);
    expect(await send(pairs("f0=&f1=&f2=&f3=&f4=&f5=&note="))).toEqual({ note: "" });
    expect(await send(pairs("f0=&f5=wrong"))).toBe(422);
  });

  test("gets the default, or null where that is the only way to say none", async () => {
    const schema = z.object({
      a: z.email().default("a@example.com"),
      b: z.int().nullable(),
      c: z.url().nullable(),
      d: z.string().refine(hasSlash).nullable(),
      e: z.int().nullish(),
      f: z.union([z.email(), z.literal("")]),
    });
    const send = receiver(place, schema);
    expect(await send(pairs("a=&b=&c=&d=&e=&f="))).toEqual({ a: "a@example.com", b: null, c: null, d: null, f: "" });
    expect(await send(pairs("a=&f="))).toBe(422);
  });
});

describe("blanks", () => {
  test.each(["query", ...FORMS])("in the %s, they leave out list items and whole objects", async (place) => {
    const Address = z.object({ street: z.string().min(1), zip: z.string().regex(/^\d{4}$/) });
    const paths = z.array(z.string().refine((text) => text.startsWith("/")));
    const send = receiver(place, z.object({ to: z.array(z.email()), paths, address: Address.optional() }));
    expect(await send(pairs("to=&to=a@b.co&paths[3]=&paths[5]=/a&paths[9]=&address.street=&address.zip="))).toEqual({
      to: ["a@b.co"],
      paths: ["/a"],
    });
  });

  test.each(["query", ...FORMS])("in the %s, a required list or object of blanks is empty or null", async (place) => {
    const schema = z.object({
      ids: z.array(z.int()),
      tags: z.array(z.email()),
      links: z.object({ site: z.url().optional(), more: z.object({ age: z.int().nullable() }) }),
      address: z.object({ street: z.string().min(1) }).nullable(),
    });
    const send = receiver(place, schema);
    const blanks = "ids[]=&tags=&links.site=&links.more.age=";
    expect(await send(pairs(`${blanks}&address.street=`))).toEqual({
      ids: [],
      tags: [],
      links: { more: { age: null } },
      address: null,
    });
    expect(await send(pairs(`${blanks}&address.stret=Main`))).toBe(422);
    expect(await send(pairs(blanks))).toBe(422);
  });

  test("a required one gets the schema's own message", async () => {
    const { api, send } = testApi();
    const schema = z.object({ name: z.string().min(1, "Enter your name") });
    api.post("/", { input: { query: schema, body: form(schema) } }, () => {});
    const { errors } = await (await send("/?name=", post(URL_ENCODED, "name="))).json();
    expect(errors.map(({ message }) => message)).toEqual(["Enter your name", "Enter your name"]);
  });

  test("one that a format refuses does not make the form's other checks run twice", async () => {
    const tokens = new Set(["once"]);
    const schema = z.object({ token: z.string().refine((token) => tokens.delete(token)), site: z.url().optional() });
    expect(await receiver(FORMS[0], schema)(pairs("token=once&site="))).toEqual({ token: "once" });
  });

  test("more of them than limits.errors are all absent", async () => {
    const schema = z.object({ v: z.array(z.string().refine((text) => text !== "")) });
    const send = receiver("query", schema, { limits: { errors: 2 } });
    expect(await send(pairs(`${"v=&".repeat(50)}v=a`))).toEqual({ v: ["a"] });
  });

  test("an empty file input is absent, however the file is declared", async () => {
    const file = z.file().optional();
    const schema = z.object({ a: file, b: z.instanceof(File).optional(), c: z.preprocess((sent) => sent, file) });
    const { api, send } = testApi();
    api.post("/", { input: { body: form(schema) }, output: z.unknown() }, ({ body }) => body);
    const part = (name) =>
      `--x\r\nContent-Disposition: form-data; name="${name}"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n\r\n`;
    const response = await send(
      "/",
      post("multipart/form-data; boundary=x", `${["a", "b", "c"].map(part).join("")}--x--`),
    );
    expect(await response.json()).toEqual({});
  });
});

describe.each(FORMS)("a checkbox and its hidden twin, in a %s", (place) => {
  const schemas = [z.boolean(), z.boolean().nullish(), z.literal(true), z.stringbool(), z.coerce.boolean()];

  test.each(["ok=0&ok=1", "ok=true&ok=false", "ok=false&ok=on", "ok=&ok=on"])("%s is true", async (text) => {
    for (const ok of schemas) expect(await receiver(place, z.object({ ok }))(pairs(text))).toEqual({ ok: true });
    expect(await receiver(place, type({ ok: "boolean" }))(pairs(text))).toEqual({ ok: true });
  });

  test("the twin alone is false, and rows keep their own boxes", async () => {
    const send = receiver(place, z.object({ rows: z.array(z.object({ ok: z.boolean() })) }));
    expect(await send(pairs("rows[0].ok=true&rows[0].ok=false&rows[1].ok=false"))).toEqual({
      rows: [{ ok: true }, { ok: false }],
    });
  });

  test.each(["ok=1&ok=1", "ok=0&ok=0", "ok=0&ok=1&ok=0", "ok=maybe&ok=1", "n=0&n=1"])("%s is refused", async (text) => {
    expect(await receiver(place, z.object({ ok: z.boolean(), n: z.int() }).partial())(pairs(text))).toBe(422);
  });

  test("a list of booleans keeps both", async () => {
    const send = receiver(place, z.object({ ok: z.array(z.boolean()) }));
    expect(await send(pairs("ok=0&ok=1"))).toEqual({ ok: [false, true] });
  });
});

describe.each(["query", ...FORMS])("rows in the %s", (place) => {
  const Row = z.object({ id: z.int(), name: z.string(), tags: z.array(z.string()), at: z.object({ x: z.int() }) });
  const Rows = z.array(Row.partial());
  const send = (text, v = Rows) => receiver(place, z.object({ v }), { strictBody: true })(pairs(text));

  test.each([
    ["v[][id]=1&v[][name]=a&v[][id]=2&v[][name]=b&v[][id]=3", [{ id: 1, name: "a" }, { id: 2, name: "b" }, { id: 3 }]],
    ["v[][id]=&v[][name]=a&v[][id]=2", [{ name: "a" }, { id: 2 }]],
    ["v[][at][x]=1&v[][at][x]=2", [{ at: { x: 1 } }, { at: { x: 2 } }]],
    [
      "v[][id]=1&v[][tags][]=a&v[][tags][]=b&v[][id]=2&v[][tags][]=c",
      [
        { id: 1, tags: ["a", "b"] },
        { id: 2, tags: ["c"] },
      ],
    ],
    ["v[][tags]=a&v[][tags]=b", [{ tags: ["a", "b"] }]],
    ["v[0][id]=1&v[1772357400000][id]=2", [{ id: 1 }, { id: 2 }]],
  ])("as Rails writes them: %s", async (text, v) => {
    expect(await send(text)).toEqual({ v });
  });

  test.each(["v.Index=b&v[b].id=1&v.Index=a&v[a].id=2", "v.index=7&v.index=3&v.index=removed&v[3].id=2&v[7].id=1"])(
    "as ASP.NET writes them: %s",
    async (text) => {
      expect(await send(text)).toEqual({ v: [{ id: 1 }, { id: 2 }] });
    },
  );

  test.each([
    ["rows that cannot be told apart", "v[][id]=1&v[][name]=a&v[][name]=b&v[][id]=2"],
    ["a row that Index does not list", "v.Index=a&v[a].id=1&v[b].id=2"],
    ["a row with a key, and no Index", "v[a].id=1"],
  ])("%s are refused", async (_, text) => {
    expect(await send(text)).toBe(422);
  });

  test("a record keeps a key named Index", async () => {
    expect(await send("v.Index=a&v.a=b", z.record(z.string(), z.string()))).toEqual({ v: { Index: "a", a: "b" } });
  });
});

test("in a query, a boolean sent twice is refused, because the second may be meant to override the first", async () => {
  expect(await receiver("query", z.object({ ok: z.boolean() }))(pairs("ok=true&ok=false"))).toBe(422);
});

describe.each(["path", "query", "headers", "cookies"])("a readOnly parameter in the %s", (place) => {
  const Key = z.object({ v: z.int().meta({ readOnly: true }) });

  test.each([
    ["no wrapper", Key],
    [".readonly()", Key.readonly()],
    [".transform()", Key.transform((key) => key)],
    [".and()", z.object({}).and(Key)],
    [".pipe()", Key.pipe(Key)],
    ["z.preprocess()", z.preprocess((key) => key, Key)],
    ["a union", z.union([Key, Key.extend({})])],
    ["z.lazy() and .refine()", z.lazy(() => Key.optional()).refine((key) => key.v === 5)],
  ])("is read under %s", async (_, schema) => {
    const send = receiver(place, schema);
    expect(await send({ v: "5" })).toEqual({ v: 5 });
    expect(await send({ v: "a" })).toBe(422);
  });
});

test("url() writes null and a number beside a URL", () => {
  const query = z.object({ a: z.url().nullable(), b: z.union([z.url(), z.int()]) });
  const operation = testApi().api.get("/", { input: { query } }, () => {});
  expect(operation.url({ query: { a: null, b: 5 } })).toBe("/?a=null&b=5");
});

describe.each(FORMS)("a field that is emptied in a %s", (place) => {
  const fields = { ids: z.array(z.int()), email: z.email().nullable(), age: z.int().nullable() };

  test("is cleared by a patch, at any depth", async () => {
    const send = receiver(place, patchOf(z.object({ ...fields, user: z.object(fields) })));
    expect(await send(pairs("ids[]=&email=&age="))).toEqual({ ids: [], email: null });
    expect(await send(pairs("user[ids][]=&user[email]="))).toEqual({ user: { ids: [], email: null } });
    expect(await send(pairs("ids[]=&ids[]=2"))).toEqual({ ids: [2] });
  });

  test("is cleared in a required object that holds only blanks", async () => {
    const send = receiver(place, z.object({ user: z.object({ age: fields.age, ids: fields.ids.optional() }) }));
    expect(await send(pairs("user[age]=&user[ids][]="))).toEqual({ user: { age: null, ids: [] } });
  });

  test("stays absent where an empty value would be refused", async () => {
    const schema = z.object({
      some: fields.ids.min(1).optional(),
      refined: fields.ids.refine((ids) => ids.length > 0).optional(),
      address: z.object({ street: z.string().min(1), ids: fields.ids.optional() }).optional(),
    });
    expect(await receiver(place, schema)(pairs("some[]=&refined[]=&address[street]=&address[ids][]="))).toEqual({});
  });
});

test.each(["query", ...FORMS])("in the %s, a blank is null for a nullable item of a tuple", async (place) => {
  const bound = z.int().nullable();
  const send = receiver(place, z.object({ v: z.tuple([bound, bound, bound.optional()]) }));
  expect(await send(pairs("v=&v=2"))).toEqual({ v: [null, 2] });
  expect(await send(pairs("v[0]=1&v[1]=&v[2]="))).toEqual({ v: [1, null] });
  expect(await send(pairs("v=&v="))).toEqual({ v: [null, null] });
  expect(await send(pairs("v[1]=2"))).toBe(422);
});

test.each([z.date(), z.instanceof(Date)])("a datetime-local input is told that it lacks an offset", async (at) => {
  const { api, send } = testApi();
  api.post("/", { input: { body: form(z.object({ at })) } }, () => {});
  const { errors } = await (await send("/", post(URL_ENCODED, "at=2026-03-01T09%3A30"))).json();
  expect(errors).toMatchObject([{ location: "body.at", message: expect.stringContaining("no UTC offset") }]);
});

test.each(["[0].id", "[a]", "#1"])("a form that begins with the unescaped name %s is read", async (name) => {
  const { api, send } = testApi();
  api.post("/", { input: { body: form(z.object({ a: z.int() })) }, output: z.int() }, ({ body }) => body.a);
  expect(await (await send("/", post(URL_ENCODED, `${name}=1&a=2`))).json()).toBe(2);
});

describe("the next reading of refused text", () => {
  test("is a 422 where a preprocessor throws for anything but text", async () => {
    const v = z.preprocess((text) => z.string().parse(text).trim(), z.literal(1));
    expect(await receiver("query", z.object({ v }))({ v: "2" })).toBe(422);
  });

  test("does not hide the failure of a refinement elsewhere", async () => {
    const schema = z
      .object({
        site: z
          .string()
          .refine((text) => text !== "", { abort: true })
          .optional(),
      })
      .refine(() => {
        throw new TypeError("fetch failed");
      });
    expect(await receiver("query", schema, { onError() {} })({ site: "" })).toBe(500);
  });

  test("is taken only for the refused one of two long keys that begin alike", async () => {
    const [a, b] = ["a", "b"].map((end) => "k".repeat(70) + end);
    const send = receiver("query", z.record(z.string(), z.union([z.string().refine((text) => text === "5"), z.int()])));
    expect(await send({ [a]: "5", [b]: "6" })).toEqual({ [a]: "5", [b]: 6 });
  });
});
