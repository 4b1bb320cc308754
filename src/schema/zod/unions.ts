import type { $ZodType, $ZodUnionDef } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { checksOf, defOf, defOfCheck, run, valuesOf, viewOf } from "./internals.js";
import { isBigint, isBytes } from "./kinds.js";
import { memberOf } from "./members.js";
import { type Mark, markOf } from "./metadata.js";
import { union } from "./nodes.js";
import { allIn, wireFormsOf } from "./tree.js";

/** The schema of the tag in each branch, or nothing if `def` is no discriminated union. */
export function tagFieldsOf(def: $ZodUnionDef): $ZodType[] {
  if (!("discriminator" in def)) return [];
  return def.options.flatMap((option) => memberOf(option, String(def.discriminator)) ?? []);
}

/** Whether Zod can still look up the branch by its tag, once the branches have been rewritten for the wire. */
export function keepsItsTags(def: $ZodUnionDef, mark: Mark | undefined): boolean {
  const isConverted = (tag: $ZodType) =>
    allIn(tag).some((inner) => defOf(inner).type === "pipe") || [...(valuesOf(tag) ?? [])].some(isBigint);
  return !tagFieldsOf(def).some((tag) => (mark && markOf(tag, mark)) || isConverted(tag));
}

type Test = (option: $ZodType) => boolean;

const holds = (test: Test) => (option: $ZodType) => wireFormsOf(option).some(test);
const isOnly = (test: Test) => (option: $ZodType) =>
  wireFormsOf(option).every((form) => (test(form) || defOf(form).type === "null") && !("coerce" in defOf(form)));
const ofType = (type: string) => (form: $ZodType) =>
  defOf(form).type === type || [...(valuesOf(form) ?? [])].some((value) => typeof value === type);
const isPlainDate = (form: $ZodType) =>
  [defOf(form), ...checksOf(form).map(defOfCheck)].some((def) => "format" in def && def.format === "date");

/** A bigint also reads a number, bytes read many ordinary words, and a date reads a plain date. */
const LENIENCIES: readonly [type: string, isLenient: Test, isExact: Test][] = [
  ["a bigint", ofType("bigint"), ofType("number")],
  ["bytes", isBytes, ofType("string")],
  ["a date", ofType("date"), isPlainDate],
];

/** The branches in the order that a request tries them: one that is declared to take a value goes first, as in Zod. */
export function inReadingOrder(options: readonly $ZodType[]): readonly $ZodType[] {
  return LENIENCIES.reduce(
    (order, [, isLenient, isExact]) => movedBefore(order, holds(isLenient), isOnly(isExact)),
    options,
  );
}

/** The type of a branch that also reads values that another branch is declared to take. */
export function contestedTypeIn(options: readonly $ZodType[]): string | undefined {
  return LENIENCIES.find(([, isLenient, isExact]) =>
    options.some((one) => holds(isLenient)(one) && options.some((other) => other !== one && holds(isExact)(other))),
  )?.[0];
}

function movedBefore(all: readonly $ZodType[], isLenient: Test, isExact: Test): readonly $ZodType[] {
  const order: $ZodType[] = [];
  for (const option of all) {
    const mayPass = (at: number) => !order.slice(at).some((earlier) => disagree(earlier, option));
    const at = isExact(option) ? order.findIndex((earlier, at) => isLenient(earlier) && mayPass(at)) : -1;
    order.splice(at < 0 ? order.length : at, 0, option);
  }
  return order;
}

/** Whether both branches may accept one value and give different results, so that their order must stay. */
function disagree(one: $ZodType, other: $ZodType): boolean {
  if (![one, other].flatMap(allIn).some((inner) => defOf(inner).type === "pipe")) return false;
  const typeOf = (value: unknown) => (value === null ? "null" : typeof value);
  const typesIn = (option: $ZodType): string[] =>
    wireFormsOf(option).flatMap((form): string[] => {
      const values = valuesOf(form);
      return values ? [...values].map(typeOf) : [defOf(form).type];
    });
  const others = typesIn(other);
  return typesIn(one).some((type) => others.includes(type) || ["any", "unknown", "transform"].includes(type));
}

/** Runs `fallback` only once `preferred` has failed. A union of the two would not wait for an asynchronous verdict. */
export function preferring(preferred: $ZodType, fallback: $ZodType): $ZodType {
  return viewOf(union([preferred, fallback]), (payload, context) =>
    andThen(run(preferred, { value: payload.value, issues: [] }, context), (result) =>
      result.issues.length === 0 ? Object.assign(payload, { value: result.value }) : run(fallback, payload, context),
    ),
  );
}
