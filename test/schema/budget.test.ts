import { expect, it, vi } from "vitest";
import { z } from "zod";
import { faults, issuesOf, parse } from "./support.js";

const SIZE = 20_000;
const many = <T>(make: () => T, length = SIZE) => Array.from({ length }, () => make());
const keyed = (make: () => unknown) => Object.fromEntries(many(make).map((value, index) => [`k${index}`, value]));

const item = z.object({ a: z.int(), b: z.int(), c: z.int(), d: z.int(), e: z.int() });
const Tree = z.object({
  a: z.int(),
  get children() {
    return z.array(Tree).optional();
  },
});

const cases: Record<string, [z.ZodType, (bad: () => object) => unknown]> = {
  array: [z.array(item), many],
  "refined array": [z.array(item.refine(() => true)), many],
  set: [z.set(item), many],
  tuple: [z.tuple([item], item), many],
  record: [z.record(z.string(), item), keyed],
  map: [z.map(z.string(), item), keyed],
  catchall: [z.object({}).catchall(item), keyed],
  "nested arrays": [z.array(z.array(item)), (bad) => many(() => many(bad, 150), 150)],
  unions: [z.array(z.union([z.string(), item])), many],
  "unions of arrays": [z.array(z.union([z.string(), z.array(item)])), (bad) => many(() => many(bad, 150), 150)],
  intersection: [z.array(item).and(z.array(item)), many],
  recursive: [Tree, (bad) => ({ a: 1, children: many(bad) })],
};

it.each(Object.entries(cases))("stops reading a failing %s", (_name, [schema, make]) => {
  let reads = 0;
  const bad = () =>
    Object.defineProperty({}, "a", {
      get() {
        reads++;
        return undefined;
      },
    });
  expect(issuesOf(parse(schema, make(bad), 100))).toHaveLength(101);
  expect(reads).toBeLessThan(500);
});

it("reads members that the compiler leaves to the interpreter", () => {
  expect(parse(z.array(z.coerce.number()), ["1"])).toEqual([1]);
  expect(faults(parse(z.array(z.coerce.number()), ["x", "y", "z"], 1))).toEqual(["invalid_type 0", "invalid_type 1"]);
});

it("refuses a map whose bad key uses up the budget, and does not pass the entries before it", () => {
  const scores = z.map(z.int(), z.int());
  // Compiled code hands these to the interpreter with a budget of nothing.
  for (const schema of [scores.and(z.unknown()), z.map(z.int(), z.xor([z.int(), z.string()]))]) {
    expect(faults(parse(schema, { 1: 1, z: 1 }))).toEqual(["invalid_type z"]);
  }
  const twoFaults = z.map(z.string().min(2).startsWith("a"), z.int());
  expect(faults(parse(twoFaults, { z: 1 }, 1))).toEqual(["too_small z", "invalid_format z"]);
});

it("stops at bad keys", () => {
  const check = vi.fn(() => false);
  expect(issuesOf(parse(z.record(z.string().refine(check), z.int()), keyed(Number), 10))).toHaveLength(11);
  expect(check).toHaveBeenCalledTimes(11);
  expect(issuesOf(parse(z.strictObject({}), keyed(Number), 10))).toHaveLength(11);
});

it("bounds issues that arrive late", async () => {
  const counted = z.array(z.int().refine(async () => false)).catch(({ error }) => [error.issues.length]);
  expect(await parse(counted, many(Number, 500), 10)).toEqual([11]);
});

it.each([
  ["array", z.array, many],
  ["record", (member: z.ZodType) => z.record(z.string(), member), keyed],
])("starts few asynchronous checks in a failing %s", async (_name, collection, make) => {
  const check = vi.fn(async () => false);
  expect(issuesOf(await parse(collection(z.int().refine(check)), make(Number), 100))).toHaveLength(101);
  expect(check.mock.calls.length).toBeLessThan(500);
});

it("runs every asynchronous check once, up to a late fault", async () => {
  const check = vi.fn(async (n: number) => n !== 999);
  const schema = z.array(z.int().refine(check).transform(String));
  const numbers = Array.from({ length: 1000 }, (_, index) => index);
  expect(faults(await parse(schema, numbers))).toEqual(["custom 999"]);
  expect(check).toHaveBeenCalledTimes(1000);
  expect(await parse(schema, numbers.slice(0, -1))).toEqual(numbers.slice(0, -1).map(String));
});

it("judges a long array by all its items, whatever the first ones are", () => {
  const strings = many(String);
  const schema = z.object({ list: z.array(z.string()) });
  expect(parse(schema, { list: strings })).toEqual({ list: strings });
  expect(faults(parse(schema, { list: [1, ...strings, 1] }))).toEqual([
    "invalid_type list.0",
    "invalid_type list.20001",
  ]);
  expect(parse(z.union([z.array(z.int()), z.array(z.string())]), strings)).toEqual(strings);
});

it("lists every fault when there is no limit", () => {
  expect(issuesOf(parse(z.array(z.string()), many(Number, 500), Number.POSITIVE_INFINITY))).toHaveLength(500);
});

it("does not charge a later branch for an earlier one", () => {
  const schema = z.union([z.array(z.string()), z.array(z.bigint())]).refine(() => true);
  expect(parse(schema, many(Number, 500), 10)).toEqual(many(() => 0n, 500));
});

it("does not count keys that are no fault", () => {
  const numbered = { ...many(() => 1, 50) };
  const records: z.ZodType[] = [
    z.record(z.int(), z.int()),
    z.looseRecord(z.uuid(), z.string()),
    z.record(z.uuid(), z.int()).and(z.record(z.string(), z.int())),
  ];
  for (const schema of records) expect(parse(schema.refine(Boolean), numbered, 3)).toEqual(numbered);
});

it("runs no refinement on members that it skipped", () => {
  const check = vi.fn(() => true);
  const schema = z.object({ list: z.array(z.string().min(1)).refine(check) }).refine(check);
  expect(faults(parse(schema, { list: many(String, 50) }, 1))).toEqual(["too_small list.0", "too_small list.1"]);
  expect(check).not.toHaveBeenCalled();
});
