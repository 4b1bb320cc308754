import { $ZodCodec, type $ZodType, $ZodUnknown, type ParseContextInternal, type ParsePayload } from "zod/v4/core";

/** What one run of a rewritten schema shares. Zod's compiled code starts runs with none of it set. */
export interface Context extends ParseContextInternal {
  /** How many issues a collection gathers before it stops. */
  readonly maxIssues?: number;
  /** Whether some callback has returned a promise. */
  isWaiting?: boolean;
  /** The value that the sides of an intersection are reading. */
  pooled?: unknown;
  /** Inside an intersection, the fields that each object left out of its result. */
  withheld?: WeakMap<object, readonly string[]>;
}

export type Run = (payload: ParsePayload, context: Context) => ParsePayload | Promise<ParsePayload>;

/**
 * A view of `schema` that runs differently, and may override other internals. Zod's compiler reads definitions and
 * never calls `run`, so in compiled code the view is the plain schema.
 */
export function viewOf(schema: $ZodType, internals: { run?: Run; def?: object }): $ZodType {
  return { _zod: Object.create(schema._zod, Object.getOwnPropertyDescriptors(internals)) } as $ZodType;
}

/** Accepts any value, then applies `checks`. */
export function anything(checks: $ZodType["_zod"]["def"]["checks"] = []): $ZodType {
  return new $ZodUnknown({ type: "unknown", checks });
}

/** Checks a value by `from`, converts it, and checks the result by `to`. Unlike a transform, it is never deferred. */
export function conversion<T>(
  from: $ZodType,
  convert: (value: T, payload: ParsePayload<T>) => unknown,
  to: $ZodType = anything(),
): $ZodType {
  const transform = convert as (value: unknown) => unknown;
  return new $ZodCodec({ type: "pipe", in: from, out: to, transform, reverseTransform: transform });
}
