import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type Type, type } from "arktype";
import * as v from "valibot";
import { z } from "zod/v3";
import type { Schema } from "../../../src/schema/contract.js";
import { fromZod3 } from "../../../src/schema/zod3.js";
import type { Field, Model, ObjectModel } from "./models.js";
import { SECRET } from "./values.js";

/** A schema for the server, and the library's own way to run it. */
export interface Built {
  schema: Schema;
  validate(value: unknown): { value?: unknown; issues?: unknown };
}

const same = <T>(value: T) => value;
const fieldsOf = <T>({ fields }: ObjectModel, build: (field: Field) => T) =>
  Object.fromEntries(fields.map((field) => [field.name, build(field)]));
const defaultOf = ({ mark }: Field) => (mark ? SECRET : 3);

export function buildZod3(model: Model): Built {
  const schema = zod3(model);
  return { schema: fromZod3(schema), validate: schema["~standard"].validate as Built["validate"] };
}

// Shared instances, because a converter may write the second use of one as a reference.
const ZOD_3_SCALARS = {
  text: z.string(),
  short: z.string().max(3),
  hex: z.string().regex(/^[a-f]+$/),
  int: z.number().int(),
  small: z.number().min(0).max(5),
  boolean: z.boolean(),
  date: z.date(),
  bigint: z.bigint(),
  bytes: z.instanceof(Uint8Array),
  caseless: z.string().regex(/^[a-f]+$/i),
  unknown: z.unknown(),
};

function zod3(model: Model): z.ZodTypeAny {
  switch (model.kind) {
    case "scalar":
      return ZOD_3_SCALARS[model.type];
    case "literal":
      return z.literal(model.value);
    case "array":
      return z.array(zod3(model.of));
    case "gappy":
      return z.array(zod3(model.of).optional());
    case "record":
      return z.record(zod3(model.of));
    case "set":
      return z.set(zod3(model.of));
    case "map":
      return z.map(z.string(), zod3(model.of));
    case "nullable":
      return zod3(model.of).nullable();
    case "lazy":
      return z.lazy(() => zod3(model.of));
    case "named":
      return zod3(model.of)
        .describe("Described")
        .refine(() => true);
    case "pipe":
      return zod3(model.of).pipe(zod3(model.of));
    case "tree": {
      const tree: z.ZodTypeAny = z.object({ value: zod3(model.of), kids: z.array(z.lazy(() => tree)) });
      return tree;
    }
    case "tuple":
      return z.tuple(model.of.map(zod3) as never);
    case "union":
      return z.union(model.of.map(zod3) as never);
    case "tagged":
      return z.discriminatedUnion("tag", model.of.map(zod3) as never);
    case "intersection":
      return model.of.map(zod3).reduce((left, right) => left.and(right));
    case "object": {
      const object = z.object(
        fieldsOf(model, (field) => {
          const schema = zod3(field.model);
          return field.presence === "required"
            ? schema
            : field.presence === "optional"
              ? schema.optional()
              : schema.default(3);
        }),
      );
      return { strip: object, strict: object.strict(), loose: object.passthrough() }[model.others];
    }
  }
}

export function buildValibot(model: Model): Built {
  const schema = valibot(model);
  return { schema: toStandardJsonSchema(schema), validate: schema["~standard"].validate as Built["validate"] };
}

const VALIBOT_SCALARS = {
  text: v.string(),
  short: v.pipe(v.string(), v.maxLength(3)),
  hex: v.pipe(v.string(), v.regex(/^[a-z]+$/), v.regex(/^[^g-z]+$/)),
  int: v.pipe(v.number(), v.integer()),
  small: v.pipe(v.number(), v.minValue(0), v.maxValue(5)),
  boolean: v.boolean(),
  date: v.date(),
  bigint: v.bigint(),
  bytes: v.instance(Uint8Array),
  caseless: v.pipe(v.string(), v.regex(/^[a-f]+$/i)),
  unknown: v.unknown(),
};

let names = 0;

function valibot(model: Model): v.GenericSchema {
  switch (model.kind) {
    case "scalar":
      return VALIBOT_SCALARS[model.type];
    case "literal":
      return model.value === null ? v.null() : v.literal(model.value);
    case "array":
      return v.array(valibot(model.of));
    case "gappy":
      return v.array(v.optional(valibot(model.of)));
    case "record":
      return v.record(v.string(), valibot(model.of));
    case "nullable":
      return v.nullable(valibot(model.of));
    case "lazy": {
      const inner = valibot(model.of);
      return v.lazy(() => inner);
    }
    case "named":
      return v.pipe(v.pipe(valibot(model.of), v.metadata({ id: `Name${names++}` })), v.description("Described"));
    case "pipe":
      return v.pipe(valibot(model.of), v.transform(same), valibot(withoutMarks(model.of)));
    case "tree": {
      const tree: v.GenericSchema = v.object({ value: valibot(model.of), kids: v.array(v.lazy(() => tree)) });
      return tree;
    }
    case "tuple":
      return v.strictTuple(model.of.map(valibot));
    case "union":
      return v.union(model.of.map(valibot));
    case "tagged":
      return v.variant("tag", model.of.map(valibot) as never);
    case "intersection":
      return v.intersect(model.of.map(valibot));
    case "object":
      return { strip: v.object, strict: v.strictObject, loose: v.looseObject }[model.others](
        fieldsOf(model, valibotField),
      );
    default:
      throw new Error(`Valibot's converter has no ${model.kind}`);
  }
}

function valibotField(field: Field): v.GenericSchema {
  const { mark, place, presence } = field;
  let schema = valibot(field.model);
  if (mark) {
    const marked = v.pipe(schema, v.metadata({ [mark]: true }));
    const stage = (name: Field["place"]) =>
      (name === place ? marked : valibot(withoutMarks(field.model))) as v.GenericSchema;
    if (place === "plain") schema = marked;
    else if (place === "branch") schema = v.nullable(marked);
    else schema = v.pipe(stage("first"), v.transform(same), stage("middle"), v.transform(same), stage("last"));
  }
  return presence === "required" ? schema : v.optional(schema, presence === "defaulted" ? defaultOf(field) : undefined);
}

export function buildArkType(model: Model): Built {
  const schema = arkType(model);
  return { schema, validate: schema["~standard"].validate as Built["validate"] };
}

const ARKTYPE_SCALARS = {
  text: "string",
  short: "string <= 3",
  hex: "/^[a-f]+$/",
  int: "number.integer",
  small: "0 <= number <= 5",
  boolean: "boolean",
  date: "Date",
  bigint: "bigint",
  bytes: "TypedArray.Uint8",
  caseless: /^[a-f]+$/i,
  unknown: "unknown",
};

const define = type.raw as (definition: unknown) => Type;

function arkType(model: Model): Type {
  switch (model.kind) {
    case "scalar":
      return define(ARKTYPE_SCALARS[model.type]);
    case "literal":
      return define(["===", model.value]);
    case "array":
      return define([arkType(model.of), "[]"]);
    case "gappy":
      return define([[arkType(model.of), "|", "undefined"], "[]"]);
    case "record":
      return define({ "[string]": arkType(model.of) });
    case "nullable":
      return define([arkType(model.of), "|", "null"]);
    case "lazy":
      return define(() => arkType(model.of));
    case "named":
      return arkType(model.of).describe("described");
    case "pipe":
      return define([[arkType(model.of), "=>", same], "|>", arkType(withoutMarks(model.of))]);
    case "tree":
      // ArkType names a union that holds `this` in another way than `this` alone.
      return define({ value: arkType(model.of), kids: model.of.kind === "object" ? "(this | null)[]" : "this[]" });
    case "tuple":
      return define(model.of.map(arkType));
    case "union":
    case "tagged":
      return model.of.map(arkType).reduce(arkTypeUnion);
    case "intersection":
      return model.of.map(arkType).reduce((left, right) => define([left, "&", right]));
    case "object": {
      const others = { strip: {}, strict: { "+": "reject" }, loose: { "[string]": "unknown" } }[model.others];
      return define({ ...fieldsOf(model, arkTypeField), ...others });
    }
    default:
      throw new Error(`ArkType has no typed ${model.kind}`);
  }
}

/** ArkType drops a branch that another covers, and its marks with it. No server could honour those. */
function arkTypeUnion(left: Type, right: Type): Type {
  const union = define([left, "|", right]);
  const marked = (one: Type) => JSON.stringify(one.json).match(/_(?:read|write)Only"/g)?.length ?? 0;
  if (marked(union) < marked(left) + marked(right)) throw new Error("ArkType dropped a marked branch");
  return union;
}

function arkTypeField(field: Field): unknown {
  const { mark, place, presence } = field;
  let schema = arkType(field.model);
  if (mark) {
    const marked = schema.configure({ [mark]: true });
    const stage = (name: Field["place"]) => (name === place ? marked : arkType(withoutMarks(field.model)));
    const then = (first: unknown, second: unknown) => define([[first, "=>", same], "|>", second]);
    // ArkType keeps one of two equal branches, with or without the mark.
    if (place === "plain" || (place === "branch" && marked.allows(null))) schema = marked;
    else if (place === "branch") schema = define([marked, "|", "null"]);
    else schema = then(then(stage("first"), stage("middle")), stage("last"));
  }
  return presence === "required" ? schema : presence === "optional" ? [schema, "?"] : [schema, "=", defaultOf(field)];
}

/** The second side of a pipe carries no marks and no secret defaults, so that those of the first side have to count. */
function withoutMarks(model: Model): Model {
  if (model.kind === "object") {
    const unmarked = (field: Field): Field => ({
      ...field,
      mark: undefined,
      model:
        field.mark && field.place === "branch"
          ? { kind: "nullable", of: withoutMarks(field.model) }
          : withoutMarks(field.model),
      presence: field.mark && field.presence === "defaulted" ? "optional" : field.presence,
    });
    return { ...model, fields: model.fields.map(unmarked) };
  }
  if (!("of" in model)) return model;
  return { ...model, of: Array.isArray(model.of) ? model.of.map(withoutMarks) : withoutMarks(model.of) } as Model;
}
