import { type $ZodCheck, type $ZodType, type ParsePayload, util } from "zod/v4/core";
import { viewOf } from "./nodes.js";
import { checksOf, copyOf, defOf, isCodec } from "./tree.js";

/** Whether `schema` itself calls code that may be slow, wait or have effects. `trim()` and its like do none of that. */
export function hasCallback(schema: $ZodType): boolean {
  const def = defOf(schema);
  if (def.type === "transform" || def.type === "custom" || def.type === "promise" || isCodec(schema)) return true;
  if (def.type === "catch" && !(util.CONSTANT_CATCH in def.catchValue)) return true;
  return checksOf(schema).some(isCallback);
}

function isCallback({ _zod }: $ZodCheck<never>): boolean {
  return ["custom", "property", "properties"].includes(_zod.def.check);
}

/**
 * Applies `rule` so that no promise of a callback is left unwatched. When one callback throws, Zod abandons those that
 * are still running, and the rejection of one of them would end the process.
 */
export function watchingCallbacks(schema: $ZodType, rule: (schema: $ZodType) => $ZodType): $ZodType {
  if (!hasCallback(schema)) return rule(schema);
  const checks = checksOf(schema);
  const node = rule(checks.filter(isCallback).length > 1 ? copyOf(schema, { checks: watched(checks) }) : schema);
  return viewOf(node, {
    run(payload, context) {
      try {
        const result = node._zod.run(payload, context);
        if (result instanceof Promise) context.isWaiting = true;
        return result;
      } catch (error) {
        // As a rejection, the error is awaited together with the others.
        if (context.isWaiting) return Promise.reject(error);
        throw error;
      }
    },
  });
}

/** Zod starts the checks of one schema together, but awaits them in turn. */
function watched(checks: readonly $ZodCheck<never>[]): object[] {
  const waiting = new WeakSet<object>();
  return checks.map(({ _zod }) => {
    const start = async (payload: ParsePayload<never>) => _zod.check(payload);
    const check = (payload: ParsePayload<never>) => {
      const result = waiting.has(payload) ? start(payload) : _zod.check(payload);
      if (result instanceof Promise) {
        waiting.add(payload);
        result.catch(() => undefined);
      }
      return result;
    };
    return { _zod: Object.create(_zod, { check: { value: check } }) };
  });
}
