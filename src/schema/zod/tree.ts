import type { $ZodPipeDef, $ZodType } from "zod/v4/core";
import type { Schema } from "../contract.js";
import { type Def, defOf, isCodec, isZodSchema, targetOf, toleratesAbsence } from "./internals.js";

/** The members of a definition that hold one schema. */
const SLOTS = ["innerType", "element", "keyType", "valueType", "catchall", "rest", "left", "right", "in", "out"];

/** The schema that `optional`, `default`, `lazy` and their like wrap. */
export function wrappedBy(schema: $ZodType): $ZodType | undefined {
  const def = defOf(schema);
  if (def.type === "lazy") return targetOf(schema);
  return "innerType" in def ? def.innerType : undefined;
}

/** The schemas directly inside `schema`, with the name of each that is a field. Throws for one that Zod cannot run. */
export function childrenOf(schema: $ZodType): [child: $ZodType, field?: string][] {
  const def = defOf(schema);
  const children: [$ZodType, string?][] = [];
  if (def.type === "lazy") children.push([targetOf(schema)]);
  if (def.type === "object") for (const [name, field] of Object.entries(def.shape)) children.push([field, name]);
  if (def.type === "union") for (const option of def.options) children.push([option]);
  if (def.type === "tuple") for (const item of def.items) children.push([item]);
  for (const [, child] of slotsOf(def)) children.push([child]);
  for (const [child, field] of children) {
    if (isZodSchema(child)) continue;
    const place = field === undefined ? `A member of a Zod ${def.type}` : `The field "${field}" of a Zod object`;
    throw new TypeError(`${place} is ${explainStranger(child)}.`);
  }
  return children;
}

/** What stands where a Zod 4 schema should, and the remedy. */
function explainStranger(value: unknown): string {
  if (value === undefined) return "undefined. Check its name, and that no cycle of imports leaves it unset";
  const vendor = (value as Partial<Schema> | null)?.["~standard"]?.vendor;
  if (vendor !== undefined) {
    return `a schema of ${vendor === "zod" ? "Zod 3" : vendor}, which Zod 4 cannot run. Write the whole schema in one library`;
  }
  if (typeof value === "function") return "a function, not a schema. Call it, as in z.string()";
  return "not a schema. Use one such as z.object({ … }) or z.literal(…)";
}

function slotsOf(def: Def): [string, $ZodType][] {
  const members = def as unknown as Record<string, $ZodType | undefined>;
  return SLOTS.flatMap((slot) => (members[slot] ? [[slot, members[slot]] as [string, $ZodType]] : []));
}

/** The changes to a definition that replace each child, other than an object's fields and a lazy target. */
export function mapChildren(def: Def, replace: (child: $ZodType) => $ZodType): Record<string, unknown> {
  return {
    ...Object.fromEntries(slotsOf(def).map(([slot, child]) => [slot, replace(child)])),
    ...(def.type === "union" && { options: def.options.map((option) => replace(option)) }),
    ...(def.type === "tuple" && { items: def.items.map((item) => replace(item)) }),
  };
}

/** `root` and every schema inside it, once each. */
export function allIn(root: $ZodType): $ZodType[] {
  const found = new Set([root]);
  for (const schema of found) for (const [child] of childrenOf(schema)) found.add(child);
  return [...found];
}

/** Whether `schema` itself changes a value with no way back. */
export function isOneWay(schema: $ZodType): boolean {
  return defOf(schema).type === "transform" || defOf(schema).type === "success";
}

export function isStrictObject(schema: $ZodType): boolean {
  const def = defOf(schema);
  return def.type === "object" && def.catchall !== undefined && defOf(def.catchall).type === "never";
}

/** Whether a response travels as the first side of a pipe, as it does where a codec leads back to it, or the second has no shape. */
export function sendsFirstSide(pipe: $ZodType, first: $ZodType): boolean {
  return isCodec(pipe) || isShapeless((defOf(pipe) as $ZodPipeDef).out) || allIn(first).some(isCodec);
}

/** Whether `schema` hands on a value of any kind as it is. */
export function isShapeless(schema: $ZodType): boolean {
  return ["any", "unknown", "custom"].includes(defOf(schema).type);
}

/** Whether a client may leave the value out. A `catch` or a preprocessor tolerates that, but does not declare it. */
export function mayBeOmitted(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (def.type === "pipe") return mayBeOmitted(defOf(def.in).type === "transform" ? def.out : def.in);
  if (def.type === "union") return def.options.some(mayBeOmitted);
  const inner = ["catch", "nullable", "readonly", "lazy"].includes(def.type) && wrappedBy(schema);
  return inner ? mayBeOmitted(inner) : toleratesAbsence(schema);
}

/** Whether the value that a schema yields can be `undefined`, which no format sends. */
export function mayBeUndefined(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (def.type === "optional" || def.type === "undefined" || def.type === "void") return true;
  if (def.type === "literal") return def.values.includes(undefined);
  if (def.type === "union") return def.options.some(mayBeUndefined);
  if (def.type === "pipe") return mayBeUndefined(sendsFirstSide(schema, def.in) ? def.in : def.out);
  const inner = ["catch", "nullable", "readonly", "lazy"].includes(def.type) && wrappedBy(schema);
  return inner ? mayBeUndefined(inner) : false;
}
