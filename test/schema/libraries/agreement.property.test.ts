import fc from "fast-check";
import { chai, expect, it, describe as suite } from "vitest";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import { Refusal } from "../../../src/schema/contract.js";
import { describe } from "../../../src/schema/index.js";
import { toJson } from "../../../src/schema/wire.js";
import { seeded } from "../../support/property.js";
import { documented, encode, parse } from "../support.js";
import { type Built, buildArkType, buildValibot, buildZod3 } from "./builders.js";
import { allIn, type Model, models, notationOf } from "./models.js";
import { FORGED, mutationsOf, type Sample, SECRET, samplesOf, UNDECLARED } from "./values.js";

const RUNS = 25;

// A failure must show the whole value.
chai.config.truncateThreshold = 600;

const libraries = [
  { name: "Zod 3", build: buildZod3, marks: false, collections: true },
  { name: "Valibot", build: buildValibot, marks: true, collections: false },
  { name: "ArkType", build: buildArkType, marks: true, collections: false },
];

/** Adds what the server accepts on purpose beyond its document; docs/other-schema-libraries.md lists the same. */
function withLeniencies({ uniqueItems: _duplicatesCollapse, ...node }: JsonSchema): JsonSchema {
  if (node.$defs) return { allOf: [withLeniencies({ ...node, $defs: undefined })], $defs: node.$defs };
  if (node.readOnly) return {};
  if (node.format === "byte") return { type: "string", pattern: "^([\\w+/-]{4})*([\\w+/-]{2}(==)?|[\\w+/-]{3}=?)?$" };
  // Valibot and ArkType take a list, a date or the like for an object that needs no fields.
  if (node.type === "object" && !node.required) return { anyOf: [node, { type: "array" }] };
  return node.pattern === "^-?[0-9]+$" ? { anyOf: [node, { type: "integer" }] } : node;
}

suite.each(libraries)("$name", ({ build, marks, collections }) => {
  /** Runs `check` on generated schemas, each with a few values that the library itself accepts. */
  function forSamples(overlap: boolean, check: (built: Built, samples: Sample[], model: Model) => void) {
    const cases = models({ marks, collections, overlap }).chain((model) =>
      fc
        .array(samplesOf(model), { minLength: 4, maxLength: 4 })
        .map((samples) => ({ model, samples, [fc.toStringMethod]: () => notationOf(model) })),
    );
    fc.assert(
      fc.property(cases, ({ model, samples }) => {
        const built = tryToBuild(build, model);
        fc.pre(built !== undefined);
        for (const direction of ["input", "output"] as const) {
          const description = JSON.stringify(describe((built as Built).schema, direction));
          expect(description).not.toMatch(new RegExp(`${SECRET}|"x-(?!reading)`));
        }
        // A union may pick another branch than the sample was made for, and a later stage may refuse its result.
        const valid = samples.filter(({ native }) => !built?.validate(structuredClone(native)).issues);
        if (!overlap) expect(valid).toHaveLength(samples.length);
        check(built as Built, valid, model);
      }),
      { ...seeded(RUNS), includeErrorInReport: true },
    );
  }

  it.each([false, true])(
    "reads a request as the library does, without readOnly fields (overlapping unions: %s)",
    (overlap) => {
      forSamples(overlap, ({ schema, validate }, samples) => {
        const isAllowed = documented(schema, "input");
        for (const { request, native } of samples) {
          const parsed = parse(schema, request);
          expect(parsed instanceof Refusal && JSON.stringify([request, parsed.issues])).toBe(false);
          expect(JSON.stringify(toJson(parsed))).not.toMatch(new RegExp(`${FORGED}|_readOnly`));
          if (!overlap) expect(parsed).toEqual(validate(native).value);
          expect(isAllowed(request) || JSON.stringify([request, isAllowed.errors])).toBe(true);
        }
      });
    },
  );

  it.each([false, true])("accepts what the document allows, and no more (overlapping unions: %s)", (overlap) => {
    const verdicts = { accepted: 0, refused: 0 };
    forSamples(overlap, ({ schema }, samples, model) => {
      // The document shows the first stage of a pipe, and a later one may refuse what an overlapping union made of it.
      const mayRefuseMore = overlap && allIn(model).some(({ kind }) => kind === "pipe");
      const [isAllowed, isTolerated] = [
        documented(schema, "input"),
        documented(schema, "input", ["input"], withLeniencies),
      ];
      for (const value of mutationsOf(samples[0]?.request).slice(0, 150)) {
        const isAccepted = !(parse(schema, value, 1) instanceof Refusal);
        verdicts[isAccepted ? "accepted" : "refused"]++;
        if (isAccepted ? !isTolerated(value) : isAllowed(value) && !mayRefuseMore) {
          expect.fail(`The server ${isAccepted ? "accepts" : "refuses"} ${JSON.stringify(value)}, unlike the document`);
        }
      }
    });
    expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(RUNS);
  });

  it.each([false, true])("sends what the document describes, and nothing else (overlapping unions: %s)", (overlap) => {
    forSamples(overlap, ({ schema }, samples, model) => {
      const isDescribed = documented(schema, "output");
      const takesAnyField = allIn(model).some(
        (one) =>
          one.kind === "record" ||
          ("others" in one && one.others === "loose") ||
          ("type" in one && one.type === "unknown"),
      );
      for (const { returned, response } of samples) {
        const before = structuredClone(returned);
        const sent = encode(schema, returned);
        expect(sent instanceof Refusal && fc.stringify([returned, sent.issues])).toBe(false);
        expect(returned).toEqual(before);
        const text = JSON.stringify(sent);
        expect(text).not.toMatch(new RegExp(`${SECRET}|_writeOnly`));
        if (!overlap) expect(JSON.parse(text)).toStrictEqual(response);
        else if (!takesAnyField) expect(text).not.toContain(UNDECLARED);
        expect(isDescribed(JSON.parse(text)) || text + JSON.stringify(isDescribed.errors)).toBe(true);
      }
    });
  });
});

/** ArkType refuses to declare a union whose branches overlap and transform, and may drop a marked one. */
function tryToBuild(build: (model: Model) => Built, model: Model): Built | undefined {
  try {
    return build(model);
  } catch (error) {
    if (error instanceof Error && /unordered union|indeterminate|dropped a marked branch/i.test(error.message))
      return undefined;
    throw error;
  }
}
