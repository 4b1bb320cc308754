import { isRecord, type JsonSchema, mapSchema } from "../../../../openapi/json-schema.js";
import type { Direction } from "../../../../openapi/schema-description.js";
import { toJson } from "../../wire.js";
import { fieldsOf, schemasIn } from "../graph.js";
import { defaultKeywords, inexpressible, instanceOf, literal, matching, nativeBigint, nativeDate } from "../hints.js";
import type { Converter, StandardSchema } from "../types.js";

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
  patternFlags: ({ base, pattern, flags }) => withRule(base, matching(new RegExp(pattern, flags))),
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
  const computed = defaultsIn("json" in type ? type.json : undefined);
  return mapSchema(convert({ fallback }), (node) => {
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
function defaultsIn(node: unknown, found = new Map<string, boolean>()): Map<string, boolean> {
  if (typeof node !== "object" || node === null) return found;
  if ("key" in node && "default" in node) {
    const name = String(node.key);
    found.set(name, found.get(name) || String(node.default).startsWith("$ark."));
  }
  for (const inner of Object.values(node)) defaultsIn(inner, found);
  return found;
}

/**
 * The marks on a morph itself and on the stages between its first and its last, which are on neither side's JSON Schema.
 * They are read from the type's own `json`.
 */
export function stagesOfArkType(type: StandardSchema, described: readonly Direction[]): JsonSchema[] {
  if (!("json" in type)) return [];
  const aliases: Aliases = { targets: targetsIn(type as ArkNode), $defs: {} };
  return [{ ...outline(type.json, described, aliases), $defs: aliases.$defs }];
}

/** The members of ArkType's nodes that lead to its recursive types. */
interface ArkNode {
  readonly json?: unknown;
  readonly references?: readonly ArkNode[];
  readonly resolution?: ArkNode;
}

/** The recursive types, which `json` only names, as in `"$ark.node"`, and the outlines made of them so far. */
interface Aliases {
  readonly targets: ReadonlyMap<unknown, unknown>;
  readonly $defs: Record<string, JsonSchema>;
}

function targetsIn({ references = [] }: ArkNode, targets = new Map<unknown, unknown>()): Map<unknown, unknown> {
  for (const { json, resolution } of references) {
    if (!resolution || !isRecord(json) || targets.has(json.reference)) continue;
    targetsIn(resolution, targets.set(json.reference, resolution.json));
  }
  return targets;
}

function outlineAlias(alias: string, shownOn: readonly Direction[], aliases: Aliases): JsonSchema {
  const key = encodeURIComponent([alias, ...shownOn].join("-"));
  if (!Object.hasOwn(aliases.$defs, key)) {
    aliases.$defs[key] = {};
    aliases.$defs[key] = outline(aliases.targets.get(alias), shownOn, aliases);
  }
  return { $ref: `#/$defs/${key}` };
}

/** The structure of a node of `json`, with its marks only if it is `shownOn` neither side. */
function outline(node: unknown, shownOn: readonly Direction[], aliases: Aliases): JsonSchema {
  const inner = (member: unknown) => outline(member, shownOn, aliases);
  if (typeof node === "string" && aliases.targets.has(node)) return outlineAlias(node, shownOn, aliases);
  if (Array.isArray(node)) return { anyOf: node.map(inner) };
  if (!isRecord(node)) return node === "string" || node === "number" ? { type: node } : {};
  const { morphs, branches, sequence, meta, domain } = node;
  // ArkType's JSON Schema joins `true` and `false` into one type, and loses their marks.
  const isHidden = shownOn.length === 0 || morphs || typeof node.unit === "boolean";
  const metas = isHidden ? schemasIn(meta, isRecord(domain) && domain.meta) : [];
  const marks = Object.fromEntries(metas.flatMap(Object.entries).filter(([key]) => /^(?:read|write)Only$/.test(key)));

  if (Array.isArray(morphs)) {
    // ArkType 2 keeps the first stage apart, as `in`.
    const stages = "in" in node ? [node.in, ...morphs] : morphs;
    const sidesAt = (index: number) => shownOn.filter((side) => index === (side === "input" ? 0 : stages.length - 1));
    return { allOf: stages.map((stage, index) => outline(stage, sidesAt(index), aliases)), ...marks };
  }
  if (branches) return { ...inner(branches), ...marks };
  if ("unit" in node) return { ...(isWrittenAsItIs(node.unit) && { const: node.unit }), ...marks };
  if (sequence !== undefined) return { ...outlineList(sequence, inner), ...marks };
  const [required = [], optional = [], index = []] = [node.required, node.optional, node.index].map((list) =>
    schemasIn(list),
  );
  if (required.length + optional.length + index.length === 0) return { ...inner(domain), ...marks };
  return {
    type: "object",
    properties: Object.fromEntries([...required, ...optional].map(({ key, value }) => [key, inner(value)])),
    required: required.map(({ key }) => String(key)),
    ...(index.length > 0 && { additionalProperties: inner(index.map(({ value }) => value)) }),
    ...marks,
  };
}

/** `json` writes a bigint, a date or `undefined` as text, which must not be taken for the tag of a branch. */
function isWrittenAsItIs(unit: unknown): boolean {
  return typeof unit !== "string" || !/^(?:["$]|-?\d+n$|\d{4}-|undefined$|NaN$|-?Infinity$)/.test(unit);
}

function outlineList(sequence: unknown, inner: (member: unknown) => JsonSchema): JsonSchema {
  const parts = ["prefix", "defaultables", "optionals", "variadic", "postfix"];
  if (!isRecord(sequence) || !parts.some((part) => part in sequence)) return { type: "array", items: inner(sequence) };
  const { prefix = [], defaultables = [], optionals = [], postfix = [] } = sequence as Record<string, unknown[]>;
  const leading = [...prefix, ...defaultables.map((pair) => (pair as unknown[])[0]), ...optionals];
  const rest = "variadic" in sequence && { items: inner([sequence.variadic, ...postfix]) };
  return { type: "array", prefixItems: leading.map(inner), ...rest };
}
