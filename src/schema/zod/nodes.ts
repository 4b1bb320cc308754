import { $ZodLazy, $ZodOptional, type $ZodType, $ZodUnion, $ZodUnknown } from "zod/v4/core";
import type { Check, Def } from "./internals.js";

/** Accepts any value, then applies `checks`. `error` words the issues of checks that have no message. */
export function anything(checks: Check[] = [], error?: Def["error"]): $ZodType {
  return new $ZodUnknown({ type: "unknown", checks, error });
}

export function optional(innerType: $ZodType): $ZodType {
  return new $ZodOptional({ type: "optional", innerType });
}

export function lazy(getter: () => $ZodType, checks: Check[] = []): $ZodType {
  return new $ZodLazy({ type: "lazy", getter, checks });
}

/** Takes the first of `options` that fits. */
export function union(options: readonly $ZodType[], checks: Check[] = [], error?: Def["error"]): $ZodType {
  return new $ZodUnion({ type: "union", options, checks, error });
}
