import { canonical } from "../../openapi/json-schema.js";
import type { Direction, SchemaDescription } from "../../openapi/schema-description.js";
import type { Encode, Parse, Schema } from "./contract.js";
import { cached, type Library, type NamedSchema } from "./library.js";
import { standardLibrary } from "./standard/index.js";
import { zodLibrary } from "./zod/index.js";
import { assertZodIsSupported, isZodSchema } from "./zod/internals.js";
import { assertWellFormed } from "./zod/tree.js";

/** Whether `value` is a Standard Schema. Some libraries make theirs functions. */
export function isSchema(value: unknown): value is Schema {
  return ((typeof value === "object" && value !== null) || typeof value === "function") && "~standard" in value;
}

/** The function that reads plain data from the wire by `schema`. */
export const parserOf: (schema: Schema) => Parse = cached((schema) => libraryOf(schema).parser(schema));

/** The function that turns a handler's value into plain data. Throws if `schema` holds a one-way transform. */
export const encoderOf: (schema: Schema) => Encode = cached((schema) => libraryOf(schema).encoder(schema));

const descriptions = {
  input: cached((schema: Schema) => libraryOf(schema).describe(schema, "input")),
  output: cached((schema: Schema) => libraryOf(schema).describe(schema, "output")),
};

/** What `schema` accepts or sends, as JSON Schema. The result is shared, so it must not be changed. */
export function describe(schema: Schema, direction: Direction): SchemaDescription {
  return descriptions[direction](schema);
}

/** Every schema with an id inside `schema`. Copies of one schema have one identity. Throws for an unusable id. */
export const namedSchemas: (schema: Schema) => Iterable<NamedSchema> = cached((schema) => [
  ...libraryOf(schema).namedSchemas(schema),
]);

/** Whether two schemas of one id can share a component: one is a copy of the other, or both are described alike. */
export function isSameComponent([id, identity, one]: NamedSchema, [, otherIdentity, other]: NamedSchema): boolean {
  if (identity === otherIdentity) return true;
  if (one === undefined || other === undefined) return false;
  const written = (schema: Schema, direction: Direction) =>
    canonical(describe(schema, direction).definitions[id] ?? {});
  return (["input", "output"] as const).every((direction) => written(one, direction) === written(other, direction));
}

/** Whether `schema` is declared to accept a missing value. */
export function isOptional(schema: Schema): boolean {
  return libraryOf(schema).isOptional(schema);
}

/** Whether `schema` holds a file at any depth. */
export function holdsFile(schema: Schema): boolean {
  return libraryOf(schema).holdsFile(schema);
}

/** Whether `schema` asks the client for a file by testing its class, which no description shows. */
export function testsForFileClass(schema: Schema): boolean {
  return libraryOf(schema).testsForFileClass?.(schema) ?? false;
}

/**
 * An object schema as the parameters of one location: its own fields are read even if marked `readOnly`, as the id in
 * `path: User.pick({ id: true })` may be. It is `schema` itself where no field is so marked.
 */
export const forParameters: (schema: Schema) => Schema = cached((schema) => libraryOf(schema).forParameters(schema));

function libraryOf(schema: unknown): Library<Schema> {
  // Asked first, because reading `~standard` makes Zod build it.
  if (isZodSchema(schema)) {
    assertZodIsSupported();
    assertWellFormed(schema);
    return zodLibrary as Library<Schema>;
  }
  if (!isSchema(schema)) {
    const found = schema === null ? "null" : typeof schema;
    const remedy = found === "object" ? "Wrap its fields in z.object({ … })" : "Pass one such as z.string()";
    throw new TypeError(`Expected a schema, but got ${found === "object" ? "a plain object" : found}. ${remedy}.`);
  }
  const standard = schema["~standard"];
  if ("jsonSchema" in standard) return standardLibrary as Library<Schema>;
  if (standard.vendor === "zod") {
    throw new TypeError('This is a Zod 3 schema. Wrap it in fromZod3() from "zornica/zod3", or write it in Zod 4.');
  }
  const remedy =
    standard.vendor === "valibot"
      ? 'Wrap it in toStandardJsonSchema() from "@valibot/to-json-schema"'
      : "Use a version or a wrapper that implements Standard JSON Schema";
  throw new TypeError(`This ${standard.vendor} schema offers no JSON Schema, so it cannot be documented. ${remedy}.`);
}
