import { type JsonSchema, mapSchema } from "../../../../openapi/json-schema.js";
import { toJson } from "../../wire.js";
import { fieldsOf, schemasIn } from "../graph.js";
import { defaultKeywords, inexpressible, instanceOf, literal, matching, nativeBigint, nativeDate } from "../hints.js";
import type { Converter, StandardSchema } from "../types.js";
import { recordsIn } from "./arktype-stages.js";

/** What ArkType passes when it meets something that JSON Schema cannot say. Each member belongs to one fallback. */
interface Context {
  readonly base: JsonSchema;
  readonly domain: string;
  readonly proto: { readonly name: string };
  readonly unit: unknown;
  readonly pattern: string;
  readonly flags: string | undefined;
  readonly elements: JsonSchema[];
  readonly key: JsonSchema;
  readonly value: JsonSchema;
}

const fallback: Record<string, (context: Context) => unknown> = {
  date: ({ base }) => ({ ...base, ...nativeDate() }),
  domain: ({ domain }) => (domain === "bigint" ? nativeBigint() : inexpressible(domain)),
  proto: ({ proto }) => instanceOf(proto.name) ?? inexpressible(proto.name),
  unit: ({ unit }) => literal(unit),
  predicate: ({ base }) => base,
  defaultValue: ({ value }) => toJson(value),
  patternIntersection: ({ base, pattern }) => withRule(base, { pattern }),
  // JSON Schema cannot count from the end of a list. Left undescribed, the last items would not be filtered.
  arrayPostfix: ({ base, elements }) => ({ ...base, items: { anyOf: schemasIn(base.items, elements) } }),
  // Left undescribed, the fields of an index whose keys have no pattern would be dropped from a response.
  indexKey({ base, key, value }) {
    const names = Object.keys(base.properties ?? {});
    const keys = schemasIn(base.propertyNames ?? (names.length > 0 && { enum: names }), key);
    const values = schemasIn(base.additionalProperties, value);
    return { ...base, propertyNames: anyOf(keys), additionalProperties: anyOf(values) };
  },
};

const anyOf = (branches: JsonSchema[]) => (branches.length > 1 ? { anyOf: branches } : branches[0]);

function withRule(base: JsonSchema, rule: JsonSchema): JsonSchema {
  return { ...base, ...(base.pattern && rule.pattern ? { allOf: [...(base.allOf ?? []), rule] } : rule) };
}

/** ArkType's JSON Schema, with dates, bigints, bytes, sets, maps and files as they travel. */
export function convertArkType(convert: Converter, type: StandardSchema): JsonSchema {
  const json = "json" in type ? type.json : undefined;
  const computed = defaultsIn(json);
  const lostFlags = flagsIn(json);
  const patternFlags = ({ base, pattern, flags }: Context) => {
    // ArkType 2 has no such fallback, and writes a pattern without its flags.
    lostFlags.clear();
    return withRule(base, matching(new RegExp(pattern, flags)));
  };
  const holdsJsonKeyword = JSON.stringify(json)?.includes('"$jsonObject"');
  return mapSchema(convert({ fallback: { ...fallback, patternFlags } }), (node) => {
    // ArkType 2 describes `"object.json"` without its lists, which would then be sent as objects.
    if (holdsJsonKeyword && /\/jsonData\d+$/.test(schemasIn(node.additionalProperties)[0]?.$ref ?? "")) {
      const { type: _type, additionalProperties: _values, ...rest } = node;
      if (!rest.properties) return { ...rest, anyOf: [{ type: "object" }, { type: "array", items: {} }] };
    }
    const { pattern = "" } = node;
    if (lostFlags.has(pattern)) {
      delete node.pattern;
      Object.assign(node, matching(new RegExp(pattern, lostFlags.get(pattern))));
    }
    // ArkType lists no fields for `"object"`, which is any object, and not one that must be empty.
    if (node.properties && Object.keys(node.properties).length === 0 && node.additionalProperties === undefined) {
      delete node.properties;
    }
    for (const [name, field] of fieldsOf(node)) {
      // ArkType demands a function for a list or an object, even a constant one.
      if (!computed.has(name) || field.default === undefined || typeof field.default === "object") continue;
      Object.assign(field, defaultKeywords(field.default, computed.get(name) === true));
    }
    return node;
  });
}

/** For each name of a field with a default in a type's `json`, whether some field of that name computes it. */
function defaultsIn(json: unknown): Map<string, boolean> {
  const found = new Map<string, boolean>();
  for (const field of recordsIn(json).filter((node) => "key" in node && "default" in node)) {
    const name = String(field.key);
    found.set(name, found.get(name) || String(field.default).startsWith("$ark."));
  }
  return found;
}

/** For the source of each pattern with flags in a type's `json`, those flags. */
function flagsIn(json: unknown): Map<unknown, string> {
  const flagged = recordsIn(json).filter(({ rule, flags }) => typeof rule === "string" && flags);
  return new Map(flagged.map(({ rule, flags }) => [rule, String(flags)]));
}
