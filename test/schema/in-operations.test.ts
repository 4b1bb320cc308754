import { setTimeout } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { createApi, duration } from "../../src/index.js";

const EPOCH = "1970-01-01T00:00:00.000Z";
const secret = z.string().meta({ writeOnly: true });
const User = z.object({ name: z.string(), password: secret });

class UserEntity {
  readonly #name = "Ana";
  password = "secret";
  internal = true;
  get name() {
    return this.#name;
  }
  toJSON() {
    return { password: this.password };
  }
}

async function respond(output: z.ZodType, result: unknown, onError = () => {}) {
  const api = createApi({ title: "T", version: "1", onError });
  api.get("/", { output }, () => result);
  return (await api.fetch(new Request("http://localhost/"))).json();
}

/** What the handler received, or the status that refused it. */
async function receive(input: { body?: z.ZodType; query?: z.ZodObject }, sent: string) {
  const api = createApi({ title: "T", version: "1", onError() {} });
  let received: unknown;
  api.post("/", { input }, (parts: object) => {
    received = Reflect.get(parts, input.body ? "body" : "query");
  });
  const content = input.body && { body: sent, headers: { "content-type": "application/json" } };
  const response = await api.fetch(
    new Request(`http://localhost/?${content ? "" : sent}`, { method: "POST", ...content }),
  );
  return response.ok ? received : response.status;
}

describe("a response", () => {
  it.each(
    Object.entries({
      object: User,
      intersection: User.and(z.object({ name: z.string() })),
      "pipe into anything": User.pipe(z.any()),
      "record with enum keys": z.record(z.enum(["name"]), z.string()),
      "partial record": z.partialRecord(z.enum(["name", "nick"]), z.string()),
      "object whose other fields are writeOnly": z.object({ name: z.string() }).catchall(secret),
    }),
  )("holds only what is declared by: %s", async (_name, schema) => {
    expect(await respond(schema, new UserEntity())).toEqual({ name: "Ana" });
    expect(await respond(schema, { name: "Ana", nick: undefined, password: "secret" })).toEqual({ name: "Ana" });
  });

  it("cannot be nothing but secrets", async () => {
    await expect(respond(z.record(z.string(), secret), {})).rejects.toThrow(/GET \/.*writeOnly/);
  });

  it.each(
    Object.entries({
      "z.any()": z.any(),
      "a loose object": z.looseObject({}),
      "a record of unknown values": z.record(z.string(), z.unknown()),
      "a loose record": z.looseRecord(z.uuid(), z.int()),
    }),
  )("writes the dates, bigints, sets and maps inside %s", async (_name, schema) => {
    const result = { id: 2n ** 60n, list: [new Date(0), new Set([1n]), new Map([["a", 1n]])] };
    expect(await respond(schema, result)).toEqual({ id: "1152921504606846976", list: [EPOCH, ["1"], { a: "1" }] });
    expect(result.id).toBe(2n ** 60n);
  });

  it("names a value that contains itself", async () => {
    const [onError, cycle] = [vi.fn(), new Set()];
    expect(await respond(z.any(), cycle.add(cycle), onError)).toMatchObject({ status: 500 });
    expect(String(onError.mock.calls[0]?.[0])).toContain("contains itself");
  });
});

describe("a request", () => {
  it("leaves a blank parameter to the default, where text stands for something else", async () => {
    const query = z.object({
      wait: duration().default(5),
      on: z.stringbool().default(true),
      size: z.codec(z.string(), z.number(), { decode: Number, encode: String }).default(10),
      flag: z.stringbool({ truthy: [""] }).default(false),
    });
    expect(await receive({ query }, "wait=&on=&size=&flag=")).toEqual({ wait: 5, on: true, size: 10, flag: true });
  });

  it("may leave out a field that is named like a member of every object", async () => {
    const Car = z.object({ kind: z.literal("car"), constructor: z.string().optional(), valueOf: z.int().default(1) });
    const body = z.discriminatedUnion("kind", [Car]);
    expect(JSON.stringify(await receive({ body }, '{"kind":"car"}'))).toBe('{"kind":"car","valueOf":1}');
    expect(await respond(body, { kind: "car", constructor: "Lotus" })).toMatchObject({ constructor: "Lotus" });
  });

  it("never coerces a rounded number to a bigint", async () => {
    expect(await receive({ body: z.coerce.bigint() }, "9007199254740993")).toBe(422);
    expect(await receive({ body: z.coerce.bigint() }, '"9007199254740993"')).toBe(9007199254740993n);
  });

  const rejects = () => Promise.reject(new Error("The database is down"));
  const throws = () => {
    throw new Error("A bug");
  };

  // An unhandled rejection, which would end a server, fails the run.
  it.each([
    ["two fields' refinements", z.object({ a: z.string().refine(rejects), b: z.string().refine(throws) })],
    ["two fields' transforms", z.object({ a: z.string().transform(rejects), b: z.string().transform(throws) })],
    ["two asynchronous refinements of one field", z.object({ a: z.string().refine(rejects).refine(rejects) })],
    ["an asynchronous refinement and a plain one", z.object({ a: z.string().refine(rejects).refine(throws) })],
  ])("gets a 500 when %s both fail", async (_name, body) => {
    expect(await receive({ body }, '{"a":"","b":""}')).toBe(500);
    await setTimeout();
  });
});
