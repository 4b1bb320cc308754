import type { $ZodRawIssue, $ZodType } from "zod/v4/core";
import { isRecord } from "../../../openapi/json-schema.js";
import { andThen } from "../../base/step.js";
import { REQUIRED } from "../library.js";
import { toJson } from "../wire.js";
import { isPlainObject, opaque, run } from "./internals.js";
import { metadataOf } from "./metadata.js";

type Fault = Pick<$ZodRawIssue, "code" | "message" | "path">;

/** The keywords of JSON Schema that Zod has no check for, and the faults that each finds in a value from the wire. */
const ENFORCED: Readonly<Record<string, (setting: never, value: unknown) => Iterable<Fault>>> = {
  *uniqueItems(isUnique: boolean, value) {
    if (!isUnique || !Array.isArray(value)) return;
    const seen = new Set<string>();
    const index = value.findIndex((item) => seen.size === seen.add(fingerprint(item)).size);
    if (index >= 0) yield { code: "invalid_value", message: "Repeats an earlier item", path: [index] };
  },
  *minProperties(least: number, value) {
    if (isRecord(value) && namesIn(value).length < least) {
      yield { code: "too_small", message: `Too small: expected object to have >=${least} fields` };
    }
  },
  *maxProperties(most: number, value) {
    if (isRecord(value) && namesIn(value).length > most) {
      yield { code: "too_big", message: `Too big: expected object to have <=${most} fields` };
    }
  },
  *dependentRequired(needs: Record<string, string[]>, value) {
    if (!isRecord(value)) return;
    const has = (name: string) => Object.hasOwn(value, name) && value[name] !== undefined;
    for (const [given, names] of Object.entries(needs)) {
      for (const name of has(given) ? names : []) {
        if (!has(name)) yield { code: "invalid_type", message: `${REQUIRED} when "${given}" is given`, path: [name] };
      }
    }
  },
};

/** The other keywords that restrict a value. Written in `.meta()`, they reach the document and nothing else. */
export const UNENFORCED = new Set(
  `const enum multipleOf minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength pattern minItems maxItems
  items prefixItems contains minContains maxContains unevaluatedItems required properties patternProperties propertyNames
  additionalProperties unevaluatedProperties dependentSchemas allOf anyOf oneOf not if then else`.split(/\s+/),
);

/** Makes `node`, which reads a request by `schema`, also apply the keywords in the metadata of `schema`. */
export function enforcingKeywords(schema: $ZodType, node: $ZodType): $ZodType {
  const notes = metadataOf(schema);
  const rules = Object.entries(ENFORCED).filter(([keyword]) => notes[keyword] !== undefined);
  if (rules.length === 0) return node;
  return opaque(node, (payload, context) => {
    // As in any validator of JSON Schema, they judge what was sent, before defaults are added or fields are dropped.
    const input = payload.value;
    return andThen(run(node, payload, context), (result) => {
      // A value that has failed may have been left half read, to bound the work of refusing it.
      if (result.issues.length > 0) return result;
      for (const [keyword, faultsIn] of rules) {
        for (const fault of faultsIn(notes[keyword] as never, input))
          result.issues.push({ ...fault, input } as $ZodRawIssue);
      }
      return result;
    });
  });
}

function namesIn(object: Record<string, unknown>): string[] {
  return Object.keys(object).filter((name) => object[name] !== undefined);
}

const uploads = new WeakMap<Blob, number>();
let uploadCount = 0;

/** Text that is the same for two values exactly when JSON Schema calls them equal. An upload equals only itself. */
function fingerprint(value: unknown): string {
  if (typeof value !== "object" || value === null)
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(fingerprint)}]`;
  if (value instanceof Blob) {
    if (!uploads.has(value)) uploads.set(value, uploadCount++);
    return `file ${uploads.get(value)}`;
  }
  if (!isPlainObject(value)) return JSON.stringify(toJson(value));
  return `{${namesIn(value)
    .sort()
    .map((name) => `${JSON.stringify(name)}:${fingerprint(value[name])}`)}}`;
}
