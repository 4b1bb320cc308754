import { inspect } from "node:util";
import fc from "fast-check";
import { beforeEach, expect, it } from "vitest";
import { z } from "zod";
import type { JsonSchema } from "../../openapi/json-schema.js";
import { Refusal } from "../../src/schema/contract.js";
import { describe } from "../../src/schema/index.js";
import { patternOf } from "../../src/schema/pattern.js";
import { seeded } from "../support/property.js";
import { testApi } from "../support/server.js";
import { FORGED, SECRET, samples } from "./samples.js";
import { captureWarnings, documented, encode, parse } from "./support.js";

// Generated schemas put marks in odd places, which is warned about.
beforeEach(() => void captureWarnings());

/** Adds what the server accepts on purpose beyond its document; docs/schemas.md lists the same. */
function withLeniencies(node: JsonSchema): JsonSchema {
  if (node.readOnly) return {};
  // The repeated members of a set collapse. The generator gives the title "list" to arrays that must be unique.
  if (node.uniqueItems && node.title !== "list") return { ...node, uniqueItems: false };
  if (node.format === "date-time") return { anyOf: [node, { type: "string", format: "date" }] };
  if (node.format === "byte") return { type: "string", pattern: "^([\\w+/-]{4})*([\\w+/-]{2}(==)?|[\\w+/-]{3}=?)?$" };
  return node.format === "int64" ? { anyOf: [node, { type: "integer" }] } : node;
}

/** A schema with a dozen values for it. A failure prints the schema as it was written. */
const cases = (side: "sent" | "returned", options = {}) =>
  samples(options).chain(({ schema, text, ...of }) =>
    fc
      .array(of[side], { minLength: 12, maxLength: 12 })
      .map((values) => ({ schema, values, [fc.toStringMethod]: () => text })),
  );

const show = (value: unknown) => inspect(value, { depth: null, breakLength: Number.POSITIVE_INFINITY });

it("accepts what the document allows, and beyond that only the listed leniencies", () => {
  const verdicts = { accepted: 0, refused: 0 };
  fc.assert(
    fc.property(cases("sent"), ({ schema, values }) => {
      const allowed = documented(schema, "input", ["input"]);
      const tolerated = documented(schema, "input", ["input"], withLeniencies);
      const toleratedWhenShared = documented(schema, "input", ["input", "output"], withLeniencies);
      for (const value of values) {
        const isAccepted = !(parse(schema, value, 1) instanceof Refusal);
        verdicts[isAccepted ? "accepted" : "refused"]++;
        expect(isAccepted, show(value)).toBe(tolerated(value));
        if (allowed(value)) expect(isAccepted, show(value)).toBe(true);
        if (isAccepted) expect(toleratedWhenShared(value), show(value)).toBe(true);
      }
    }),
    seeded(100),
  );
  expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(150);
});

it("lets no readOnly value in", () => {
  let dropped = 0;
  fc.assert(
    fc.property(cases("sent"), ({ schema, values }) => {
      for (const value of values) {
        const result = parse(schema, value);
        if (result instanceof Refusal) continue;
        expect(show(result), show(value)).not.toContain(FORGED);
        if (show(value).includes(FORGED)) dropped++;
      }
    }),
    seeded(100),
  );
  expect(dropped).toBeGreaterThan(10);
});

it("sends only what the document describes, and no secret in either", () => {
  fc.assert(
    fc.property(cases("returned"), ({ schema, values }) => {
      expect(JSON.stringify([describe(schema, "input"), describe(schema, "output")])).not.toContain(SECRET);
      const validators = [documented(schema, "output", ["output"]), documented(schema, "output", ["input", "output"])];
      for (const value of values) {
        const encoded = encode(schema, value);
        expect(encoded, show([value, encoded])).not.toBeInstanceOf(Refusal);
        expect(show(encoded), show(value)).not.toMatch(new RegExp(`${SECRET}|\\b(Set|Map)\\(\\d+\\)`));
        const sent = JSON.parse(JSON.stringify(encoded));
        for (const isValid of validators)
          expect(isValid(sent) || isValid.errors, show([sent, isValid.errors])).toBe(true);
      }
    }),
    seeded(100),
  );
});

it("registers every schema, and answers a request as the schema's parser and encoder do", async () => {
  const statuses = new Set<number>();
  await fc.assert(
    fc.asyncProperty(cases("sent"), async ({ schema, values }) => {
      const { api, send } = testApi();
      const Body = z.object({ field: schema });
      api.post("/", { input: { body: Body }, output: Body }, ({ body }) => body);
      for (const field of values) {
        const body = JSON.stringify({ field });
        const response = await send("/", { method: "POST", headers: { "content-type": "application/json" }, body });
        const read = parse(Body, JSON.parse(body));
        const echoed = read instanceof Refusal ? read : encode(Body, read);
        statuses.add(response.status);
        // The echo of a request lacks its readOnly fields, so it may be no valid response.
        expect(response.status, body).toBe(read instanceof Refusal ? 422 : echoed instanceof Refusal ? 500 : 200);
        if (response.ok) expect(await response.text(), body).toBe(JSON.stringify(echoed));
      }
    }),
    seeded(25),
  );
  expect([...statuses]).toEqual(expect.arrayContaining([200, 422]));
});

it("reads and sends plain JSON exactly as Zod parses it", () => {
  const verdicts = { accepted: 0, refused: 0 };
  fc.assert(
    fc.property(cases("sent", { isPlain: true }), ({ schema, values }) => {
      for (const value of values) {
        const { success, data } = schema.safeParse(value);
        verdicts[success ? "accepted" : "refused"]++;
        expect(parse(schema, value), show(value)).toEqual(success ? data : expect.any(Refusal));
        if (success) expect(encode(schema, data), show(value)).toEqual(data);
      }
    }),
    seeded(100),
  );
  expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(150);
});

it("gives the same result compiled as interpreted", () => {
  fc.assert(
    fc.property(cases("sent"), ({ schema, values }) => {
      // A callback anywhere keeps a schema from being compiled.
      const interpreted = schema.refine(() => true);
      for (const value of values) expect(parse(schema, value), show(value)).toStrictEqual(parse(interpreted, value));
    }),
    seeded(100),
  );
});

it("writes a pattern that matches what the regular expression and its flags match", () => {
  const atoms = String.raw`a K ß é - . \. \w \W \d \x41 \u00e9 \n [a-f] [^a-f] [k-] [^\W] [\]z] (a|B) (?:ab) (?<n>c) (?=A) \b ^ $`;
  const piece = fc.tuple(fc.constantFrom(...atoms.split(" ")), fc.constantFrom("", "", "+", "{2}"));
  const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aAbBcCfFkKKzZéÉß-.]1\n"), maxLength: 3 }), {
    minLength: 40,
    maxLength: 40,
  });
  let matches = 0;
  fc.assert(
    fc.property(
      fc.array(piece, { minLength: 1, maxLength: 3 }),
      fc.subarray([..."imsuy"]),
      texts,
      (pieces, flags, all) => {
        const source = pieces.map(([atom, times]) => (/^(\^|\$|\\b|\(\?=)/.test(atom) ? atom : atom + times)).join("");
        fc.pre(source.split("<n>").length < 3);
        const pattern = patternOf(new RegExp(source, flags.join("")));
        fc.pre(pattern !== undefined);
        for (const text of all) {
          const isMatch = new RegExp(source, flags.join("")).test(text);
          expect(new RegExp(pattern, "u").test(text), show([pattern, text])).toBe(isMatch);
          if (isMatch) matches++;
        }
      },
    ),
    seeded(),
  );
  expect(matches).toBeGreaterThan(200);
});
