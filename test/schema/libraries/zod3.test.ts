import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, it, onTestFinished } from "vitest";
import { z } from "zod/v3";
import { fromZod3 } from "zornica/zod3";
import { captureWarnings, documented } from "../support.js";
import { post, readQuery, respond, same } from "./support.js";

describe("a callback that rejects", () => {
  const failure = new Error("The database is down");
  const rejectLater = async () => {
    await nextTurn();
    throw failure;
  };
  const refined = z.string().refine(() => Promise.reject(failure));

  it.each([
    ["a refinement", z.object({ a: refined })],
    ["two refinements", z.object({ a: refined, b: z.string().refine(rejectLater) })],
    ["a transform", z.object({ a: z.string().transform(rejectLater) })],
    ["a preprocessor", z.object({ a: z.preprocess(rejectLater, z.string()), b: refined })],
    ["a branch of a union", z.union([z.object({ a: refined }), z.object({ b: z.string().refine(rejectLater) })])],
  ])("in %s gives a 500, and no rejection that would end the process", async (_place, schema) => {
    const unhandled: unknown[] = [];
    const note = (reason) => unhandled.push(reason);
    process.on("unhandledRejection", note);
    onTestFinished(() => void process.off("unhandledRejection", note));

    // The first request finds out that the schema is asynchronous, so the second takes another path.
    for (let request = 0; request < 2; request++) {
      expect(await post(fromZod3(schema), { a: "a", b: "b" })).toMatchObject({ status: 500, errors: [failure] });
    }
    await nextTurn();
    await nextTurn();
    expect(unhandled).toEqual([]);
  });

  it("in an output gives a 500", async () => {
    expect((await respond(fromZod3(z.object({ a: refined })), { a: "a" })).status).toBe(500);
  });
});

describe("a preprocessor", () => {
  const query = (field) => fromZod3(z.object({ x: field }));
  const blankAsAbsent = (value) => (value === "" ? undefined : value);

  it.each([
    ["x=true", z.preprocess((text) => text === "true", z.boolean()), true],
    ["x=1,2", z.preprocess((text) => String(text).split(",").map(Number), z.array(z.number())), [1, 2]],
    ["x=1970-01-02", z.preprocess((text) => new Date(`${text}T12:00Z`), z.date()), new Date("1970-01-02T12:00Z")],
  ])("gets the text of ?%s", async (search, field, x) => {
    expect(await readQuery(query(field), search)).toEqual({ x });
  });

  it.each([
    ["x=5", z.number(), 5],
    ["x=5", z.bigint(), 5n],
    ["x=1970-01-01", z.date(), new Date(0)],
  ])("may leave ?%s as it is for the schema behind it", async (search, field, x) => {
    expect(await readQuery(query(z.preprocess(blankAsAbsent, field)), search)).toEqual({ x });
  });

  it.each([
    ["at once", same],
    ["later", async (value) => value],
  ])("that returns a body %s leaves its dates readable", async (_when, callback) => {
    const body = fromZod3(z.preprocess(callback, z.object({ at: z.date() })));
    expect((await post(body, { at: "1970-01-01" })).received).toEqual({ at: new Date(0) });
  });
});

it("documents a tuple that holds one schema twice", () => {
  const n = z.number();
  const isValid = documented(fromZod3(z.object({ point: z.tuple([n, n]) })), "input");
  expect([[1, 2], [1, "2"], [1]].map((point) => isValid({ point }))).toEqual([true, false, false]);
});

it("reads and sends sets and maps", async () => {
  const schema = fromZod3(z.object({ set: z.set(z.bigint()), map: z.map(z.number(), z.string()) }));
  const [json, value] = [
    { set: ["1"], map: { 2: "b" } },
    { set: new Set([1n]), map: new Map([[2, "b"]]) },
  ];
  expect((await post(schema, json)).received).toEqual(value);
  expect((await respond(schema, value)).body).toEqual(json);
});

it("warns of a record whose keys cannot be text, unless they are coerced", async () => {
  const warnings = captureWarnings();
  expect((await post(fromZod3(z.record(z.coerce.number(), z.string())), { 1: "a" })).received).toEqual({ 1: "a" });
  expect(warnings).toEqual([]);
  await post(fromZod3(z.object({ byId: z.record(z.number(), z.string()) })), {});
  expect(warnings).toEqual([expect.stringMatching(/at byId: The keys of a record/)]);
});

describe("a class that no request can hold", () => {
  it.each([
    ["z.instanceof()", z.instanceof(URL)],
    ["z.instanceof() with a message", z.instanceof(URL, { message: "Not a link" }).optional()],
  ])("gives a warning in %s", async (_form, link) => {
    const warnings = captureWarnings();
    expect((await post(fromZod3(z.object({ link })), { link: "https://example.com/" })).status).toBe(422);
    expect(warnings).toEqual([expect.stringMatching(/at link: z.instanceof\(\) takes a class/)]);
  });

  it.each([
    ["a preprocessor makes the instance", z.preprocess((text) => new URL(String(text)), z.instanceof(URL))],
    [
      "a transform makes it",
      z
        .string()
        .transform((text) => new URL(text))
        .pipe(z.instanceof(URL)),
    ],
    ["z.custom() takes text too", z.custom((value) => value instanceof URL || String(value).startsWith("https:"))],
  ])("gives no warning where %s", async (_case, link) => {
    const warnings = captureWarnings();
    expect((await post(fromZod3(z.object({ link })), { link: "https://example.com/" })).status).toBe(204);
    expect(warnings).toEqual([]);
  });
});
