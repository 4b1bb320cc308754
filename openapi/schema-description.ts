import type { JsonSchema } from "./json-schema.js";

/** Whether a schema describes what the server accepts or what it sends. */
export type Direction = "input" | "output";

/** Where every reference of a {@link SchemaDescription} points: this prefix, then a key of its `definitions`. */
export const COMPONENT_PREFIX = "#/components/schemas/";

/**
 * Tells the readers of parameters and forms what JSON Schema cannot. It never reaches a document, and nor do the
 * keywords `style` and `explode`.
 * - `"raw"`: the schema reads the text itself, so hand it over untouched.
 * - `"nonblank"`: a string that stands for a date or a bigint, so a blank means absent.
 * - `"boolean"`: a string that stands for a boolean, so a blank means absent and a checkbox may send it.
 * - `"file"`: an uploaded file.
 */
export const READING = "x-reading";

/** Lists the `readOnly` fields that a patch leaves out, which `strictBody` lets a client echo. It never reaches a document. */
export const DROPPED = "x-dropped";

/** One use of a schema, as plain JSON Schema, with the named schemas that it refers to. */
export interface SchemaDescription {
  readonly direction: Direction;
  readonly schema: JsonSchema;
  readonly definitions: Readonly<Record<string, JsonSchema>>;
}

/** Marks a schema that stands in for one that JSON Schema cannot express; its value says why. It becomes a warning. */
export const NOT_EXPRESSIBLE = "x-not-expressible";

/** The definition that `schema` refers to, if it is a reference. */
export function definitionOf(
  { $ref }: JsonSchema,
  definitions: SchemaDescription["definitions"],
): JsonSchema | undefined {
  const name = $ref?.slice(COMPONENT_PREFIX.length);
  return name !== undefined && Object.hasOwn(definitions, name) ? definitions[name] : undefined;
}
