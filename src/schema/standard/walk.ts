import { isRecord, type JsonSchema } from "../../../openapi/json-schema.js";
import { READING } from "../../../openapi/schema-description.js";
import { SentBytes } from "../bytes.js";
import { cached } from "../library.js";
import { Fit, type FitRules, schemasOfField } from "./fit.js";
import { branchesOf, isAnything, schemasIn, typesOf, withParts } from "./graph.js";
import { NATIVE } from "./hints.js";
import { holdsBytes, toNative } from "./native.js";

/** What to do to a value while it is copied along its schema. */
export interface Pass {
  /**
   * The ways to find the branches of a union that apply, tried in order. If none finds any, every branch applies, or
   * none if the pass `revives`.
   */
  readonly fits: readonly FitRules[];
  /** Whether only the first branch that fits applies. */
  readonly takesFirst?: boolean;
  /** Whether a field is copied. `fields` are the schemas that `objects` have for it. */
  readonly keeps: (fields: readonly JsonSchema[], name: string, objects: readonly JsonSchema[]) => boolean;
  /** Whether a value is left as it is where one of the branches that apply takes anything. */
  readonly stopsAtAnything?: boolean;
  /** Whether the wire forms of dates, bigints, bytes, sets and maps are read. */
  readonly revives?: boolean;
  /** Whether the copy is what is sent: bytes become base64, and `undefined` is left out, or is `null` in a list. */
  readonly sends?: boolean;
}

/** Copies `value` along `root`. It validates nothing: the library does that. */
export function copyAlong(root: JsonSchema, pass: Pass, value: unknown): unknown {
  return new Walk(pass).copy(value, [root]);
}

/** Runs the passes in order. One that the schema does not need is given as `false`. */
export function filter(graph: JsonSchema, ...passes: (Pass | false)[]): (value: unknown) => unknown {
  const needed = passes.filter((pass) => pass !== false);
  return (value) => needed.reduce((copy, pass) => copyAlong(graph, pass, copy), value);
}

/** What is read from a schema for each value, worked out once. */
const factsOf = cached((node: JsonSchema) => {
  const parts = withParts(node);
  return {
    all: schemasIn(node.allOf).filter((part) => !isAnything(part) || node.allOf?.length === 1),
    branches: branchesOf(node),
    /** The schemas that apply to any value, if no union makes that depend on the value. */
    fixed: parts.length === 1 ? parts : undefined,
    holdsNative: parts.some((part) => part[NATIVE]),
    isObject: typesOf(node).includes("object"),
    isList: Boolean(node.items || node.prefixItems),
    takesAnything: isAnything(node) || isBag(node),
    // A declared field may be a getter of a class, which `Object.keys` does not list.
    names: Object.keys(node.properties ?? {}).filter((name) => !(name in Object.prototype)),
  };
});

/** Whether `node` is a list or an object that says nothing of its members. */
function isBag(node: JsonSchema): boolean {
  if (node.type === "array") return node.items === undefined && !node.prefixItems && node.maxItems !== 0;
  const listsFields = node.properties || node.patternProperties || node.propertyNames;
  return node.type === "object" && !listsFields && (node.additionalProperties ?? true) === true;
}

class Walk {
  #fits: Fit[] | undefined;

  constructor(readonly pass: Pass) {}

  copy(value: unknown, candidates: readonly JsonSchema[]): unknown {
    const { revives, stopsAtAnything } = this.pass;
    const isScalar = typeof value !== "object" || value === null;
    if (isScalar && !(revives && candidates.some((candidate) => factsOf(candidate).holdsNative))) return value;

    const schemas = this.#applyingToAll(candidates, value);
    if (stopsAtAnything && schemas.some((schema) => factsOf(schema).takesAnything)) return value;
    const copy = isScalar ? value : this.#copyMembers(value, schemas);
    const native = revives && schemas.find((schema) => schema[NATIVE]);
    return native ? toNative(native, copy) : copy;
  }

  #applyingToAll(candidates: readonly JsonSchema[], value: unknown): readonly JsonSchema[] {
    const fixed = candidates.length === 1 && factsOf(candidates[0] as JsonSchema).fixed;
    if (fixed && !(this.pass.revives && fixed[0]?.[READING] === "raw")) return fixed;
    const schemas = new Set<JsonSchema>();
    for (const candidate of candidates) this.#addApplying(candidate, value, schemas);
    return [...schemas];
  }

  /** Adds `node`, the members of its intersection, and the branches that `value` may be meant for. */
  #addApplying(node: JsonSchema, value: unknown, schemas: Set<JsonSchema>): void {
    // A schema that reads the client's value itself must get it as it came.
    if (schemas.has(node) || (this.pass.revives && node[READING] === "raw")) return;
    schemas.add(node);
    const { all, branches } = factsOf(node);
    for (const part of all) this.#addApplying(part, value, schemas);
    if (branches.length > 0) for (const part of this.#choose(branches, value)) this.#addApplying(part, value, schemas);
  }

  #choose(branches: readonly JsonSchema[], value: unknown): readonly JsonSchema[] {
    // Most unions are a schema or `null`, where the type alone decides.
    const others = value === null ? branches : branches.filter((branch) => branch.type !== "null");
    if (others.length === 1) return others;
    this.#fits ??= this.pass.fits.map((rules) => new Fit(rules));
    for (const fit of this.#fits) {
      const fitting = others.filter((branch) => fit.branch(branch, value));
      if (fitting.length > 1 && this.pass.revives && fit.rules.checksOnlyTags) break;
      if (fitting.length > 0) return this.pass.takesFirst ? fitting.slice(0, 1) : fitting;
    }
    // The value is invalid, and its branch unknown. Bytes or a date read for one branch could pass for another's object.
    return this.pass.revives ? [] : others;
  }

  #copyMembers(value: object, schemas: readonly JsonSchema[]): unknown {
    if (value instanceof Date || value instanceof Blob) return value;
    // A Buffer's own `toJSON` would write a list of numbers.
    if (value instanceof Uint8Array) return this.pass.sends && schemas.some(holdsBytes) ? SentBytes.over(value) : value;
    if (Array.isArray(value) || value instanceof Set) {
      if (schemas.some((schema) => factsOf(schema).isList)) {
        const items = this.#copyItems([...value], schemas);
        return value instanceof Set ? new Set(items) : items;
      }
      // ArkType takes a list for an object whose fields are all optional. Left as it is, it would be sent unfiltered.
      if (!this.pass.sends || schemas.some((schema) => typesOf(schema).includes("array"))) return value;
    }
    const objects = schemas.filter((schema) => factsOf(schema).isObject);
    if (objects.length === 0) return value;
    if (!(value instanceof Map && objects.some((object) => object[NATIVE]))) return this.#copyFields(value, objects);
    const members = objects.flatMap((object) => schemasIn(object.additionalProperties));
    const isKept = ([key, member]: [unknown, unknown]) =>
      this.pass.keeps(members, String(key), []) && !(member === undefined && this.pass.sends);
    return new Map([...value].filter(isKept).map(([key, member]) => [key, this.copy(member, members)]));
  }

  #copyItems(items: readonly unknown[], schemas: readonly JsonSchema[]): unknown[] {
    const schemasAt = (index: number) =>
      schemas.map((schema): unknown => schema.prefixItems?.[index] ?? schema.items).filter(isRecord);
    const prefixLength = Math.max(...schemas.map((schema) => schema.prefixItems?.length ?? 0));
    const rest = schemasAt(prefixLength);
    return items.map((item, index) => {
      if (item === undefined && this.pass.sends) return null;
      return this.copy(item, index < prefixLength ? schemasAt(index) : rest);
    });
  }

  #copyFields(value: object, objects: readonly JsonSchema[]): object {
    const names = new Set(Object.keys(value));
    for (const object of objects) for (const name of factsOf(object).names) if (name in value) names.add(name);
    const copy: Record<string, unknown> = {};
    for (const name of names) {
      if (name === "__proto__") continue;
      const fields = objects.flatMap((object) => schemasOfField(object, name));
      if (!this.pass.keeps(fields, name, objects)) continue;
      const member: unknown = Reflect.get(value, name);
      if (member !== undefined || !this.pass.sends) copy[name] = this.copy(member, fields);
    }
    return copy;
  }
}
