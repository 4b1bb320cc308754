/*
 * Every use of Zod's private parts. Zod may change them in any release, so no other file reads `_zod` or `util`, and
 * `assertZodIsSupported` tries each one before the first schema is used.
 *
 * - `def`, `constr`, `innerType`: to walk a schema, and to copy it with other members.
 * - `run`, and a check's `check`: to parse with a context of our own, and to replace how one member parses.
 * - `parent`: to tell that `User.describe("…")` is still the component `User`.
 * - `optin`, `values`, `propValues`: whether a value may be left out, and which keys or tags a schema lists.
 * - `bag`: the class of `z.instanceof()` and the words of `z.stringbool()`, which no definition holds.
 * - `traits`, `version`: to tell Zod Mini's transform from the classic one, and an older copy of Zod from this one.
 * - `compile` reads definitions, but calls `run` for a type that it does not know. `viewOf` and `opaque` rely on that.
 * - `isRecursiveSchema`, and `clone`, `mergeDefs`, `finalizeIssue`, `isPlainObject`, `sizeCaps` and `CONSTANT_CATCH`
 *   of `util`. The last two only save work, so they may be missing.
 */

import type { $ZodCheck, $ZodCodec, $ZodIssue, $ZodRawIssue, $ZodType, ParsePayload } from "zod/v4/core";
// A named import that an older Zod lacks would be a SyntaxError before the version could be checked.
import * as core from "zod/v4/core";
import * as mini from "zod/v4/mini";
import type { Awaitable } from "../../base/step.js";

/** The definition of any built-in schema, narrowed by its `type`. */
export type Def = core.$ZodTypes["_zod"]["def"];

export type Check = $ZodCheck<never>;

/** What one run of a rewritten schema shares. Zod's compiled code starts runs with none of it set. */
export interface Context extends core.ParseContextInternal {
  /** How many issues a collection gathers before it stops. */
  readonly maxIssues?: number;
  /** Whether some callback has returned a promise. */
  isWaiting?: boolean;
  /** The value that the sides of an intersection are reading. */
  pooled?: unknown;
}

export type Run = (payload: ParsePayload, context: Context) => Awaitable<ParsePayload>;

/** The oldest Zod 4 that has all the parts above. */
const LOWEST_MINOR = 5;

/** Whether `value` is a schema of Zod 4, from any copy of it. */
export function isZodSchema(value: unknown): value is $ZodType {
  return typeof value === "object" && value !== null && "_zod" in value;
}

export function defOf(schema: $ZodType): Def {
  return schema._zod.def as Def;
}

/** The definition of a check. Which members it has depends on `check`. */
export function defOfCheck(check: Check): core.$ZodCheckDef & Readonly<Record<string, unknown>> {
  return check._zod.def as core.$ZodCheckDef & Record<string, unknown>;
}

/** The checks that look at values. Zod Mini attaches metadata as checks too, which would register every copy. */
export function checksOf(schema: $ZodType): Check[] {
  return (defOf(schema).checks ?? []).filter((check) => !["meta", "describe"].includes(defOfCheck(check).check));
}

export function run(schema: $ZodType, payload: ParsePayload, context: Context): Awaitable<ParsePayload> {
  return schema._zod.run(payload, context);
}

/** A copy of `schema` with part of its definition replaced, and no metadata. A computed default stays computed. */
export function copyOf(schema: $ZodType, changes: object): $ZodType {
  const copy = core.util.clone(schema, core.util.mergeDefs(defOf(schema), { checks: checksOf(schema) }, changes));
  for (const key of ["Class", "truthy", "falsy"]) copy._zod.bag[key] ??= noted(schema, key);
  return copy;
}

/** A copy of `schema` that inherits its metadata, as the result of `.meta()` does. */
export function heirOf(schema: $ZodType): $ZodType {
  return core.util.clone(schema);
}

/** Runs as `parse` does, except in compiled code, which follows the definition of `compiledAs`. */
export function viewOf(schema: $ZodType, parse: Run, compiledAs = schema): $ZodType {
  return overriding(schema, { run: parse, def: defOf(compiledAs) });
}

/** Runs as `parse` does, in compiled code too. In all else, such as being optional, it is like `schema`. */
export function opaque(schema: $ZodType, parse: Run): $ZodType {
  // Zod works out `optin` and its like from the definition, and finds recursion by the schemas that it holds.
  return overriding(schema, { run: parse, def: core.util.mergeDefs(defOf(schema), { type: "opaque", schema }) });
}

/** `check`, but applied by `around`, which is given the function that really applies it. */
export function wrapCheck(
  check: Check,
  around: (payload: ParsePayload, apply: (payload: ParsePayload) => Awaitable<void>) => Awaitable<void>,
): Check {
  const apply = (payload: ParsePayload) => check._zod.check(payload as ParsePayload<never>);
  return overriding(check, { check: (payload: ParsePayload) => around(payload, apply) });
}

function overriding<T extends { _zod: object }>(original: T, internals: object): T {
  return { _zod: Object.create(original._zod, Object.getOwnPropertyDescriptors(internals)) } as T;
}

/** What a lazy schema stands for. Zod calls the getter once. */
export function targetOf(lazy: $ZodType): $ZodType {
  return (lazy._zod as unknown as { innerType: $ZodType }).innerType;
}

/** The schema that `schema` was made from by adding metadata or checks. */
export function parentOf(schema: $ZodType): $ZodType | undefined {
  return schema._zod.parent;
}

/** Whether an object lets this field be absent. */
export function toleratesAbsence(schema: $ZodType): boolean {
  return schema._zod.optin !== undefined;
}

/** All that `schema` accepts, if it lists its values, as an enum does. */
export function valuesOf(schema: $ZodType): ReadonlySet<unknown> | undefined {
  return schema._zod.values;
}

/** The values of the field `name` that choose this branch of a discriminated union. */
export function tagsOf(branch: $ZodType, name: string): unknown[] {
  return [...(branch._zod.propValues?.[name] ?? [])];
}

/** The class that `z.instanceof()` tests for. */
export function classOf(schema: $ZodType): (abstract new (...parts: never[]) => object) | undefined {
  return noted(schema, "Class") as ReturnType<typeof classOf>;
}

/** The texts that `z.stringbool()` reads. */
export function wordsOf(schema: $ZodType): unknown[] {
  return [noted(schema, "truthy") ?? [], noted(schema, "falsy") ?? []].flat();
}

/** Zod leaves such notes on the schema that it first made, and not on its described or refined copies. */
function noted({ _zod: { bag, parent } }: $ZodType, key: string): unknown {
  return bag[key] ?? (parent && noted(parent, key));
}

export function isCodec(schema: $ZodType): schema is $ZodCodec {
  return schema instanceof core.$ZodCodec;
}

/** The two sides of a codec, and its functions. */
export function defOfCodec(codec: $ZodCodec): core.$ZodCodecDef {
  return codec._zod.def;
}

/** Checks a value by `from`, converts it, and checks the result by `to`. Unlike a transform, it is never deferred. */
export function conversion<T>(
  from: $ZodType,
  convert: (value: T, payload: ParsePayload<T>) => unknown,
  to: $ZodType = new core.$ZodUnknown({ type: "unknown" }),
): $ZodType {
  const transform = convert as (value: unknown) => unknown;
  return new core.$ZodCodec({ type: "pipe", in: from, out: to, transform, reverseTransform: transform });
}

/** Whether a transform makes a promise whenever one is allowed, needed or not, as that of Zod Mini does. */
export function alwaysDefers(transform: $ZodType): boolean {
  return !transform._zod.traits.has("ZodTransform");
}

/** Whether `.catch()` was given a value, not a function. */
export function isConstantCatch(def: core.$ZodCatchDef): boolean {
  return core.util.CONSTANT_CATCH in def.catchValue;
}

/** Whether Zod refuses an array beyond its maximum without reading it, as it does from 4.6.6. */
export function refusesLongUnread(array: $ZodType): boolean {
  const { sizeCaps } = core.util as Partial<typeof core.util>;
  return sizeCaps !== undefined && sizeCaps(defOf(array).checks).length > 0;
}

/** `schema` as generated code, or itself where that cannot work: under recursion, or without `new Function`. */
export function compiled(schema: $ZodType): $ZodType {
  return core.config().jitless ? schema : core.compile(schema);
}

export function isRecursive(schema: $ZodType): boolean {
  return core.isRecursiveSchema(schema);
}

/** Gives an issue its message. `error` is asked when the schema has none of its own. */
export function finalized(issue: $ZodRawIssue, error: core.$ZodErrorMap): $ZodIssue {
  return core.util.finalizeIssue(issue, { error }, core.config());
}

/** Whether a record would read `value`. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return core.util.isPlainObject(value);
}

/** The version of the copy of Zod that made `schema`, if it is older than any that Zornica itself runs on. */
export function outdatedVersionOf(schema: $ZodType): string | undefined {
  const { version } = schema._zod;
  return version.minor < LOWEST_MINOR ? format(version) : undefined;
}

/** Whether `schema` comes from a copy of Zod before 4.1.13, which shares its registry of metadata with no other. */
export function keepsOwnMetadata({ _zod: { version } }: $ZodType): boolean {
  return version.minor * 1000 + version.patch < 1013;
}

function format({ major, minor, patch }: typeof core.version): string {
  return `${major}.${minor}.${patch}`;
}

let isSupported = false;

/** Throws unless the installed Zod behaves as this file expects. Only the first call does any work. */
export function assertZodIsSupported(): void {
  if (isSupported) return;
  const needed = `Zornica needs Zod 4.${LOWEST_MINOR}.0 or a later Zod 4`;
  if (core.version.major !== 4 || core.version.minor < LOWEST_MINOR) {
    throw new Error(`${needed}, but Zod ${format(core.version)} is installed. Run "npm install zod@4".`);
  }
  const changed = Object.entries(PROBES).find(([, probe]) => !passes(probe));
  if (changed) {
    throw new Error(
      `${needed}, but Zod ${format(core.version)} has changed ${changed[0]}, which Zornica relies on. ` +
        "Upgrade Zornica, or install Zod 4.6.",
    );
  }
  isSupported = true;
}

function passes(probe: () => unknown): boolean {
  try {
    return Boolean(probe());
  } catch {
    return false;
  }
}

const parse = (schema: $ZodType, value: unknown, context: Context = {}) =>
  run(schema, { value, issues: [] }, context) as ParsePayload;
const listOf = (element: $ZodType) => copyOf(mini.array(mini.never()), { element });
const yieldsLimit: Run = (payload, { maxIssues = 0 }) => ({ ...payload, value: maxIssues });

/** Each part, by the words that the error uses for it, with a test that is true while it works. */
const PROBES: Readonly<Record<string, () => unknown>> = {
  "how a schema runs its members": () =>
    String(parse(listOf(viewOf(mini.string(), yieldsLimit)), [1], { maxIssues: 7 }).value) === "7",
  "how a schema runs its checks": () =>
    parse(copyOf(mini.string(), { checks: [wrapCheck(mini.minLength(9), () => {})] }), "").issues.length === 0,
  "how a codec runs": () => parse(conversion(mini.string(), Number), "7").value === 7 && isCodec(mini.stringbool()),
  "how schemas are compiled": () =>
    String(parse(compiled(listOf(opaque(mini.string(), yieldsLimit))), ["a"]).value) === "0",
  "how issues are reported": () => {
    const [issue] = parse(listOf(mini.string()), [1]).issues;
    return issue?.path?.[0] === 0 && finalized(issue, () => "ours").message === "ours";
  },
  "how metadata is inherited": () => {
    const marked = mini.string();
    const notes = core.registry<{ writeOnly: true }>().add(marked, { writeOnly: true });
    return parentOf(marked.check(mini.trim())) === marked && notes.get(heirOf(marked))?.writeOnly;
  },
  "how optional values are told": () => toleratesAbsence(mini.optional(mini.null())) && !toleratesAbsence(mini.null()),
  "how listed values are told": () =>
    valuesOf(mini.enum(["a"]))?.has("a") && tagsOf(mini.object({ tag: mini.literal("a") }), "tag")[0] === "a",
  "how z.instanceof() and z.stringbool() are told": () =>
    classOf(mini.instanceof(Date)) === Date && wordsOf(mini.stringbool()).includes("true"),
  "how recursion is told": () => {
    const nested: $ZodType = mini.lazy(() => mini.array(nested));
    return defOf(targetOf(nested)).type === "array" && isRecursive(nested) && !isRecursive(listOf(mini.null()));
  },
  "how plain objects are told": () => isPlainObject({}) && !isPlainObject(new Date(0)),
};
