import type { ValidateFunction } from "ajv";
import fc from "fast-check";
import { chai, expect, it, describe as suite } from "vitest";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import { Refusal } from "../../../src/schema/contract.js";
import { describe, encoderOf, parserOf } from "../../../src/schema/index.js";
import { toJson } from "../../../src/schema/wire.js";
import { seeded } from "../../support/property.js";
import { captureWarnings, documented, encode, parse } from "../support.js";
import { type Built, buildArkType, buildValibot, buildZod3 } from "./builders.js";
import { allIn, type Model, models, notationOf } from "./models.js";
import { FORGED, mutationsOf, type Sample, SECRET, samplesOf, UNDECLARED } from "./values.js";

const RUNS = 10;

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

const withoutReadOnly = (value: unknown) =>
  JSON.parse(JSON.stringify(value), (name, member) => (name.includes("_readOnly") ? undefined : member));

/** A generated schema, with a few values that its library accepts. */
interface Case extends Built {
  model: Model;
  samples: Sample[];
  /** Whether the branches of its unions may share values, so that more than one result can be right. */
  overlap: boolean;
}

function checkDescriptionsHoldNoSecrets({ schema }: Case) {
  for (const direction of ["input", "output"] as const) {
    expect(JSON.stringify(describe(schema, direction))).not.toMatch(new RegExp(`${SECRET}|"x-(?!reading)`));
  }
}

/** A request is read as the library reads it, without readOnly fields, and the document allows it. */
function checkValidRequests({ schema, validate, samples, overlap }: Case, isAllowed: ValidateFunction) {
  for (const { request, native } of samples) {
    const parsed = parse(schema, request);
    expect(parsed instanceof Refusal && JSON.stringify([request, parsed.issues])).toBe(false);
    expect(JSON.stringify(toJson(parsed))).not.toMatch(new RegExp(`${FORGED}|_readOnly`));
    if (!overlap) expect(parsed).toEqual(validate(native).value);
    expect(isAllowed(request) || JSON.stringify([request, isAllowed.errors])).toBe(true);
  }
}

/** The server accepts what the document allows, and no more. Gives the server's verdicts. */
function checkChangedRequests({ schema, model, samples, overlap }: Case, isAllowed: ValidateFunction): boolean[] {
  // The document shows the first stage of a pipe, and a later one may refuse what an overlapping union made of it.
  const mayRefuseMore = overlap && allIn(model).some(({ kind }) => kind === "pipe");
  let isTolerated: ValidateFunction | undefined;
  return mutationsOf(samples[0]?.request)
    .slice(0, 100)
    .map((value) => {
      const isAccepted = !(parse(schema, value, 1) instanceof Refusal);
      if (isAccepted === isAllowed(value)) return isAccepted;
      isTolerated ??= documented(schema, "input", ["input"], withLeniencies);
      if (isAccepted ? isTolerated(value) : mayRefuseMore) return isAccepted;
      // If a value fits no branch, the readOnly fields of all of them are dropped, and what is left may fit one.
      if (isAccepted && overlap && isTolerated(withoutReadOnly(value))) return isAccepted;
      return expect.fail(
        `The server ${isAccepted ? "accepts" : "refuses"} ${JSON.stringify(value)}, unlike the document`,
      );
    });
}

/** A response holds no secret or undeclared field, and the document describes it. */
function checkResponses({ schema, model, samples, overlap }: Case) {
  const isDescribed = documented(schema, "output");
  const takesAnyField = allIn(model).some(
    (one) =>
      one.kind === "record" || ("others" in one && one.others === "loose") || ("type" in one && one.type === "unknown"),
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
}

suite.each(libraries)("$name", ({ build, marks, collections }) => {
  it.each([false, true])("agrees with the server and the document (overlapping unions: %s)", (overlap) => {
    const generated = models({ marks, collections, overlap }).chain((model) =>
      fc
        .array(samplesOf(model), { minLength: 4, maxLength: 4 })
        .map((values) => ({ model, values, [fc.toStringMethod]: () => notationOf(model) })),
    );
    const verdicts = { accepted: 0, refused: 0 };
    const warnings = captureWarnings();
    fc.assert(
      fc.property(generated, ({ model, values }) => {
        const built = tryToBuild(build, model) as Built;
        fc.pre(built !== undefined);
        // A union may pick another branch than the sample was made for, and a later stage may refuse its result.
        const samples = values.filter(({ native }) => !built.validate(structuredClone(native)).issues);
        if (!overlap) expect(samples).toHaveLength(values.length);

        warnings.length = 0;
        parserOf(built.schema);
        encoderOf(built.schema);
        expect(warnings.join()).not.toContain("cannot read all");
        // Branches that ArkType has merged behave like overlapping ones, which registration warns of.
        const isMerged = warnings.some((warning) => warning.includes("dropped from all of them"));

        const one = { ...built, model, samples, overlap: overlap || isMerged };
        const isAllowed = documented(built.schema, "input");
        checkDescriptionsHoldNoSecrets(one);
        checkValidRequests(one, isAllowed);
        for (const isAccepted of checkChangedRequests(one, isAllowed)) verdicts[isAccepted ? "accepted" : "refused"]++;
        checkResponses(one);
      }),
      { ...seeded(RUNS), includeErrorInReport: true },
    );
    expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(RUNS);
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
