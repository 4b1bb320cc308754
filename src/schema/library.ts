import type { Direction, SchemaDescription } from "../../openapi/schema-description.js";
import type { Encode, Parse, Schema } from "./contract.js";

/** A schema with an id. Copies of one schema have one identity. `source` is given where equal schemas may have two. */
export type NamedSchema = [id: string, identity: object, source?: Schema];

/** All that the framework asks of a schema library. Answers are cached by the caller. */
export interface Library<S> {
  parser(schema: S): Parse;
  encoder(schema: S): Encode;
  describe(schema: S, direction: Direction): SchemaDescription;
  namedSchemas(schema: S): Iterable<NamedSchema>;
  isOptional(schema: S): boolean;
  holdsFile(schema: S): boolean;
  testsForFileClass?(schema: S): boolean;
  forParameters(schema: S): S;
}

/** The mark of the fields that do not travel in a direction. */
export const WITHHELD = { input: "readOnly", output: "writeOnly" } as const;

/** How many faults of a response are looked for. They only reach the log. */
export const OUTPUT_ISSUES = 20;

/** The message of an issue with the code `required`. */
export const REQUIRED = "Required";

/** The message of an issue with the code `unrecognized_keys`. Its path names the key. */
export const UNKNOWN_KEY = "Unknown field";

/** Wraps `compute` so that it runs once per key. */
export function cached<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

/** Wraps `compute` so that it runs once per pair of keys. */
export function cachedPair<K extends object, V>(compute: (first: K, second: K) => V): (first: K, second: K) => V {
  const byFirst = cached((first: K) => cached((second: K) => compute(first, second)));
  return (first, second) => byFirst(first)(second);
}

/** Whether nothing is at `path`. Below a scalar nothing is missing: a transform made that part of the path. */
export function isMissing(value: unknown, path: readonly PropertyKey[]): boolean {
  let current = value;
  for (const key of path) {
    if (current === undefined) return true;
    if (typeof current !== "object" || current === null) return false;
    if (current instanceof Map || current instanceof Set) return false;
    current = (current as Record<PropertyKey, unknown>)[key];
    // What every object inherits, such as `constructor`, was not sent.
    if (current === Reflect.get(Object.prototype, key)) return true;
  }
  return current === undefined;
}
