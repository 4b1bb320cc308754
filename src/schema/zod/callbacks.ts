import type { $ZodType } from "zod/v4/core";
import {
  type Check,
  checksOf,
  copyOf,
  defOf,
  defOfCheck,
  isCodec,
  isConstantCatch,
  run,
  viewOf,
  wrapCheck,
} from "./internals.js";

/** Whether `schema` itself calls code that may be slow, wait or have effects. `trim()` and its like do none of that. */
export function hasCallback(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (def.type === "transform" || def.type === "custom" || def.type === "promise" || isCodec(schema)) return true;
  if (def.type === "catch" && !isConstantCatch(def)) return true;
  return checksOf(schema).some(isCallback);
}

export function isCallback(check: Check): boolean {
  return ["custom", "property", "properties"].includes(defOfCheck(check).check);
}

/** The properties that `z.property()` and `z.properties()` test on `schema`, each with the schema that tests it. */
export function propertiesCheckedBy(schema: $ZodType): [name: string, tested: $ZodType][] {
  return checksOf(schema)
    .map(defOfCheck)
    .flatMap((def): [string, $ZodType][] => {
      if (def.check === "property") return [[String(def.property), def.schema as $ZodType]];
      return def.check === "properties" ? Object.entries(def.shape as Record<string, $ZodType>) : [];
    });
}

/** The functions that `schema` itself calls on a request, as far as Zod shows them. It hides that of `superRefine`. */
export function functionsOf(schema: $ZodType): object[] {
  const defs = [defOf(schema), ...checksOf(schema).map(defOfCheck)] as Partial<
    Record<"fn" | "transform" | "tx", unknown>
  >[];
  return defs
    .map(({ fn, transform, tx }) => fn ?? transform ?? tx)
    .filter((callback) => typeof callback === "function");
}

/**
 * Applies `rule` so that no promise of a callback is left unwatched. When one callback throws, Zod abandons those that
 * are still running, and the rejection of one of them would end the process.
 */
export function watchingCallbacks(schema: $ZodType, rule: (schema: $ZodType) => $ZodType): $ZodType {
  if (!hasCallback(schema)) return rule(schema);
  const checks = checksOf(schema);
  const node = rule(checks.filter(isCallback).length > 1 ? copyOf(schema, { checks: watched(checks) }) : schema);
  return viewOf(node, (payload, context) => {
    try {
      const result = run(node, payload, context);
      if (result instanceof Promise) context.isWaiting = true;
      return result;
    } catch (error) {
      // As a rejection, the error is awaited together with the others.
      if (context.isWaiting) return Promise.reject(error);
      throw error;
    }
  });
}

/** Zod starts the checks of one schema together but awaits them in turn, so a later one could reject unhandled. */
function watched(checks: readonly Check[]): Check[] {
  const waiting = new WeakSet<object>();
  return checks.map((check) =>
    wrapCheck(check, (payload, apply) => {
      const result = waiting.has(payload) ? (async () => apply(payload))() : apply(payload);
      if (result instanceof Promise) {
        waiting.add(payload);
        result.catch(() => undefined);
      }
      return result;
    }),
  );
}
