import { type ZodNullable, type ZodObject, type ZodOptional, type ZodType, z } from "zod";
import type { $ZodObject, $ZodObjectDef, $ZodShape, $ZodType, output } from "zod/v4/core";
import { DROPPED } from "../../openapi/schema-description.js";
import { cached } from "./library.js";
import { assertZodIsSupported, checksOf, copyOf, defOf, isZodSchema } from "./zod/internals.js";
import { mayBeUndefined } from "./zod/kinds.js";
import { markOf, metadataOf, namedSource, withNotesOf } from "./zod/metadata.js";
import { childrenOf, wrappedBy } from "./zod/tree.js";

/** The wrappers that say what a missing or null value means. A patch has its own rules for both. */
const WRAPPERS = ["optional", "nullable", "default", "prefault", "nonoptional", "readonly", "catch", "lazy"] as const;

type Wrapper<Inner> = { _zod: { def: { type: (typeof WRAPPERS)[number]; innerType: Inner } } };

/** A field without its wrappers, and patched in turn if it is an object. */
type Patched<Field> =
  Field extends Wrapper<infer Inner>
    ? Patched<Inner>
    : Field extends { _zod: { def: { type: "lazy" }; innerType: infer Target } }
      ? Patched<Target>
      : Field extends { _zod: { def: { type: "object"; shape: infer Shape extends $ZodShape } } }
        ? PatchOf<Shape>
        : Extract<Field, $ZodType>;

/** `null` clears a field, so it is allowed where the field can be empty. */
type PatchField<Field> = [Extract<output<Field>, null | undefined>] extends [never]
  ? ZodOptional<Patched<Field>>
  : ZodOptional<ZodNullable<Patched<Field>>>;

/** The schema that {@link patchOf} makes of an object with these fields. */
export type PatchOf<Shape extends $ZodShape> = ZodObject<{ -readonly [Name in keyof Shape]: PatchField<Shape[Name]> }>;

/**
 * The schema of a partial update, in the manner of JSON Merge Patch. A field that is absent stays absent, even if it
 * has a default; `null` is accepted for a field that is optional or nullable; nested objects are partial too. Fields
 * marked `readOnly` are dropped. The patch of a schema with the id `User` has the id `UserPatch`.
 *
 * Refinements of an object as a whole are left out, because they expect every field.
 *
 * @example
 * const User = z.object({ name: z.string(), role: z.string().default("member"), bio: z.string().optional() });
 * patchOf(User).parse({ bio: null }); // { bio: null }, and no role
 */
export function patchOf<Shape extends $ZodShape>(schema: $ZodObject<Shape>): PatchOf<Shape> {
  assertZodIsSupported();
  if (!isZodSchema(schema) || defOf(schema).type !== "object") {
    throw new TypeError("patchOf() takes a Zod 4 object schema. Pass the z.object({ … }) itself, with no wrapper.");
  }
  return patchObject(schema) as PatchOf<Shape>;
}

/** Copies of a named schema share one patch, or each would claim its id. */
function patchObject(schema: $ZodType): ZodType {
  return patches(namedSource(schema)?.source ?? schema);
}

const patches = cached((schema: $ZodType): ZodType => {
  const { catchall } = defOf(schema) as $ZodObjectDef;
  const shape = {};
  const dropped: string[] = [];
  for (const [field, name] of childrenOf(schema)) {
    if (name === undefined) continue;
    // A strict or loose object has to declare the field in order to drop it.
    if (!catchall && markOf(field, "readOnly")) {
      dropped.push(name);
      continue;
    }
    // A getter, so that an object that holds itself finds its patch already made.
    Object.defineProperty(shape, name, { enumerable: true, get: () => patchField(field) });
  }
  const patch = catchall ? z.object(shape).catchall(catchall) : z.object(shape);
  const id = namedSource(schema)?.id;
  const notes = { ...(id && { id: `${id}Patch` }), ...(dropped.length > 0 && { [DROPPED]: dropped }) };
  return Object.keys(notes).length > 0 ? patch.meta(notes) : patch;
});

const patchField = cached((field: $ZodType): ZodType => {
  const value = patchValue(field);
  const patch = z.optional(canBeEmpty(field) ? z.nullable(value) : value);
  const { id: _id, default: _default, ...notes } = notesOf(field);
  for (const mark of ["readOnly", "writeOnly"] as const) if (markOf(field, mark)) notes[mark] = true;
  return Object.keys(notes).length > 0 ? patch.meta(notes) : patch;
});

function unwrap(schema: $ZodType): $ZodType | undefined {
  return WRAPPERS.some((type) => type === defOf(schema).type) ? wrappedBy(schema) : undefined;
}

/** The schema for a value that is set: the field less its defaults, with the refinements of its wrappers. */
function patchValue(schema: $ZodType): $ZodType {
  const def = defOf(schema);
  if (def.type === "object") return patchObject(schema);
  const inner = unwrap(schema);
  if (!inner) return withoutDefault(schema);
  const value = patchValue(inner);
  const checks = checksOf(schema);
  if (checks.length === 0 || defOf(value).type === "object") return value;
  return withNotesOf(value, copyOf(value, { checks: [...checksOf(value), ...checks] }));
}

/** A default may also sit before a transform, or in one branch of a union. */
function withoutDefault(schema: $ZodType): $ZodType {
  if (!hasDefault(schema)) return schema;
  const def = defOf(schema);
  if (def.type === "pipe") return copyOf(schema, { in: withoutDefault(def.in) });
  if (def.type === "union") return copyOf(schema, { options: def.options.map(withoutDefault) });
  return withoutDefault(wrappedBy(schema) ?? z.never());
}

function hasDefault(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (def.type === "default" || def.type === "prefault") return true;
  if (def.type === "pipe") return hasDefault(def.in);
  if (def.type === "union") return def.options.some(hasDefault);
  const inner = def.type !== "nonoptional" && unwrap(schema);
  return inner ? hasDefault(inner) : false;
}

function canBeEmpty(schema: $ZodType): boolean {
  return mayBeUndefined(schema) || isNullable(schema);
}

function isNullable(schema: $ZodType): boolean {
  const inner = unwrap(schema);
  return defOf(schema).type === "nullable" || (inner !== undefined && isNullable(inner));
}

/** The metadata of the wrappers, which would be lost with them. */
function notesOf(schema: $ZodType): Record<string, unknown> {
  const inner = unwrap(schema);
  return inner ? { ...notesOf(inner), ...metadataOf(schema) } : {};
}
