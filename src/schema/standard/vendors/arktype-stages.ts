import { isRecord, type JsonSchema } from "../../../../openapi/json-schema.js";
import type { Direction } from "../../../../openapi/schema-description.js";
import { schemasIn } from "../graph.js";
import { WARNING } from "../hints.js";
import type { StandardSchema } from "../types.js";

/**
 * The marks that are on neither side's JSON Schema: those on a morph itself, on the stages between its first and its
 * last, and on a single constraint. They are read from the type's own `json`, whose form may change with ArkType's
 * version. So the result has a `WARNING` if a part of it was not understood.
 */
export function stagesOfArkType(type: StandardSchema, described: readonly Direction[]): JsonSchema {
  const { json } = type as ArkNode;
  const reading: Reading = { targets: targetsIn(type as ArkNode), $defs: {}, seen: new Set(), isComplete: true };
  const stages = outline(json, described, reading);
  const metas = metasIn([json, ...reading.targets.values()]);
  const isRead = typeof json === "object" && reading.isComplete && metas.every((meta) => reading.seen.has(meta));
  return { ...stages, $defs: reading.$defs, ...(!isRead && { [WARNING]: UNREAD }) };
}

const UNREAD =
  "Zornica cannot read all of this ArkType type, so a writeOnly or readOnly mark inside a pipe may have no effect. " +
  "Pass the type itself, from ArkType 2.1.28 to 3, and put each mark on a field, at the first stage of its pipe.";

const MARK = /^(?:read|write)Only$/;

/** Every object in `json`, at any depth, but for those in the values of defaults and metadata. */
export function recordsIn(json: unknown): Record<string, unknown>[] {
  if (Array.isArray(json)) return json.flatMap(recordsIn);
  if (!isRecord(json)) return [];
  const { default: _default, meta: _meta, ...members } = json;
  return [json, ...recordsIn(Object.values(members))];
}

/** The metadata in `json` that sets a mark. */
function metasIn(json: unknown): JsonSchema[] {
  const metas = schemasIn(recordsIn(json).map(({ meta }) => meta));
  return metas.filter((meta) => meta.readOnly === true || meta.writeOnly === true);
}

/** The members of ArkType's nodes that lead to its recursive types. */
interface ArkNode {
  readonly json?: unknown;
  readonly references?: readonly ArkNode[];
  readonly resolution?: ArkNode;
  readonly morphs?: readonly ArkNode[];
}

/** What is known while one type is read. */
interface Reading {
  /** The recursive types, by the text that stands for them in `json`: `"$ark.node"`, or a union that holds it. */
  readonly targets: ReadonlyMap<string, unknown>;
  /** The outlines made of them so far. */
  readonly $defs: Record<string, JsonSchema>;
  /** The metadata that has been found in a known place. */
  readonly seen: Set<unknown>;
  /** Whether each name of a recursive type has led to that type. */
  isComplete: boolean;
}

function targetsIn({ references = [] }: ArkNode, targets = new Map<string, unknown>()): Map<string, unknown> {
  for (const { json, resolution, morphs = [] } of references) {
    // ArkType 2 does not count the middle stages of a pipe among its references.
    for (const stage of morphs.slice(0, -1)) targetsIn(stage, targets);
    if (!resolution) continue;
    const alias = JSON.stringify(isRecord(json) && "reference" in json ? json.reference : json);
    // An alias that is written out in full needs no target.
    if (targets.has(alias) || alias === JSON.stringify(resolution.json)) continue;
    targetsIn(resolution, targets.set(alias, resolution.json));
  }
  return targets;
}

function outlineAlias(alias: string, shownOn: readonly Direction[], reading: Reading): JsonSchema {
  const key = [[...reading.targets.keys()].indexOf(alias), ...shownOn].join("-");
  if (!Object.hasOwn(reading.$defs, key)) {
    reading.$defs[key] = {};
    reading.$defs[key] = outline(reading.targets.get(alias), shownOn, reading);
  }
  return { $ref: `#/$defs/${key}` };
}

/** The structure of a node of `json`, with its marks only if it is `shownOn` neither side. */
function outline(node: unknown, shownOn: readonly Direction[], reading: Reading): JsonSchema {
  const inner = (member: unknown) => outline(member, shownOn, reading);
  const alias = reading.targets.size > 0 ? JSON.stringify(node) : "";
  if (reading.targets.has(alias)) return outlineAlias(alias, shownOn, reading);
  if (typeof node === "string" && node.startsWith("$")) reading.isComplete = false;
  if (Array.isArray(node)) return { anyOf: node.map(inner) };
  if (!isRecord(node)) return node === "string" || node === "number" ? { type: node } : {};
  const { morphs, branches, sequence, domain } = node;
  const marks = hiddenMarksOf(node, shownOn.length > 0, reading);

  if (Array.isArray(morphs)) {
    // ArkType 2 keeps the first stage apart, as `in`.
    const stages = "in" in node ? [node.in, ...morphs] : morphs;
    const sidesAt = (index: number) => shownOn.filter((side) => index === (side === "input" ? 0 : stages.length - 1));
    // A function is written as a name too, and only a recursive type's name leads anywhere.
    const isFunction = (stage: unknown) =>
      typeof stage === "string" && stage[0] === "$" && !reading.targets.has(JSON.stringify(stage));
    const parts = stages.map((stage, index) => (isFunction(stage) ? {} : outline(stage, sidesAt(index), reading)));
    if (node.declaredIn) parts.push(outline(node.declaredIn, sidesAt(0), reading));
    if (node.declaredOut) parts.push(outline(node.declaredOut, sidesAt(stages.length - 1), reading));
    return { allOf: parts, ...marks };
  }
  if ("reference" in node) return { allOf: [inner(node.reference)], ...marks };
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

/** The members of a node that limit its own value, and may have metadata of their own. */
const CONSTRAINTS = /^(?:domain|proto|pattern|predicate|divisor|min|max|before|after|(?:min|max|exact)Length)$/;

/** The marks of `node` that its JSON Schema lacks. */
function hiddenMarksOf(node: Record<string, unknown>, isShown: boolean, { seen }: Reading): JsonSchema {
  const metasOf = (...nodes: unknown[]) => schemasIn(schemasIn(...nodes).map(({ meta }) => meta));
  const marksOf = (metas: JsonSchema[]) =>
    Object.fromEntries(metas.flatMap(Object.entries).filter(([key]) => MARK.test(key)));
  const own = metasOf(node.domain, node.proto, node);
  // An intersection may keep a mark on one constraint alone, as `type("string > 8").and(ShortPassword)` does.
  const ofConstraints = Object.keys(node).flatMap((key) => (CONSTRAINTS.test(key) ? metasOf(node[key]) : []));
  for (const meta of [...own, ...ofConstraints]) seen.add(meta);
  const marks = marksOf([...ofConstraints, ...own]);
  // ArkType's JSON Schema joins `true` and `false` into one type, and loses their marks and those of an alias.
  if (!isShown || node.morphs || node.reference || typeof node.unit === "boolean") return marks;
  return Object.fromEntries(Object.entries(marks).filter(([key]) => !(key in marksOf(own))));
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
