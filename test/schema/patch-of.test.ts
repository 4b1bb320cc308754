import { expect, expectTypeOf, it } from "vitest";
import { z } from "zod";
import { describe } from "../../src/schema/index.js";
import { patchOf } from "../../src/schema/patch-of.js";
import { componentsOf, faults, parse } from "./support.js";

const Address = z.object({ city: z.string(), country: z.string().default("BG") }).meta({ id: "Address" });
const User = z
  .object({
    id: z.int().meta({ readOnly: true }),
    name: z.string(),
    role: z.string().default("member").describe("What they may do"),
    size: z.string().default("1").transform(Number),
    bio: z.string().optional(),
    left: z.date().nullable(),
    home: Address.optional(),
    past: z.array(Address).default([]),
  })
  .meta({ id: "User" });

it("keeps absent, null and set apart", () => {
  expect(parse(patchOf(User), { name: "n" })).toStrictEqual({ name: "n" });
  const cleared = { bio: null, left: null, home: null };
  expect(parse(patchOf(User), cleared)).toStrictEqual(cleared);
  expect(faults(parse(patchOf(User), { name: null, role: null }))).toEqual(["invalid_type name", "invalid_type role"]);
});

it("patches nested objects, and replaces arrays whole", () => {
  expect(parse(patchOf(User), { home: {}, past: [{ city: "Varna" }] })).toStrictEqual({
    home: {},
    past: [{ city: "Varna", country: "BG" }],
  });
});

it("drops readOnly fields, from a strict object too", () => {
  for (const schema of [User, User.strict()]) expect(parse(patchOf(schema), { id: 1 })).toStrictEqual({});
  expect(faults(parse(patchOf(User.strict()), { other: 1 }))).toEqual(["unrecognized_keys other"]);
});

it("keeps the refinements of a field", () => {
  const schema = z.object({
    code: z
      .string()
      .default("a")
      .refine((code) => code !== "x"),
  });
  expect(faults(parse(patchOf(schema), { code: "x" }))).toEqual(["custom code"]);
});

it("is documented under the id of its source, without defaults", () => {
  const { schemas } = componentsOf([patchOf(User), patchOf(User.describe("A copy"))], ["input"]);
  expect(Object.keys(schemas)).toEqual(["Address", "AddressPatch", "UserPatch"]);
  expect(schemas.UserPatch?.properties?.role).toEqual({ type: "string", description: "What they may do" });
});

it("patches a recursive object", () => {
  const Node = z
    .object({
      size: z.int().default(1),
      get next() {
        return Node.optional();
      },
    })
    .meta({ id: "Node" });
  expect(parse(patchOf(Node), { next: { next: null } })).toStrictEqual({ next: { next: null } });
  expect(Object.keys(describe(patchOf(Node), "input").definitions)).toEqual(["NodePatch"]);
});

it("is typed, and refuses anything but an object", () => {
  const patch = patchOf(User.pick({ role: true, bio: true, home: true }));
  expectTypeOf<z.output<typeof patch>>().toEqualTypeOf<{
    role?: string;
    bio?: string | null;
    home?: { city?: string; country?: string } | null;
  }>();
  // @ts-expect-error A list has no fields to patch.
  expect(() => patchOf(z.array(User))).toThrow("takes a Zod 4 object schema");
});
