/**
 * Bounds on what a request may cost. Set them on the API, a group or an operation; `Infinity` lifts one.
 *
 * @example
 * api.post("/videos", { input: { body: binary("video/mp4") }, limits: { bodyBytes: 2 ** 30 } }, handler);
 */
export interface Limits {
  /** Bytes of a body, counted after decompression. Default: 1 MiB. Past it: 413. */
  readonly bodyBytes: number;
  /** Time to read a body; for a streamed one, the longest silence. Default: 5,000. Past it: 408. */
  readonly bodyTimeoutMs: number;
  /** Bytes of one item of an `ndjson` or `jsonArray` body. Default: 1 MiB. Past it: 413. */
  readonly itemBytes: number;
  /** Nesting of a body or a parameter. Default: 64. Past it: 400. */
  readonly depth: number;
  /** Fields of a query or a form. Default: 1,000. Past it: 400. */
  readonly fields: number;
  /** Validation errors reported. Default: 100. */
  readonly errors: number;
  /** How long a response may wait for a client that does not read. Default: 300,000. Past it, the response is cut. */
  readonly sendTimeoutMs?: number;
}

export const DEFAULT_LIMITS: Required<Limits> = {
  bodyBytes: 2 ** 20,
  bodyTimeoutMs: 5000,
  itemBytes: 2 ** 20,
  depth: 64,
  fields: 1000,
  errors: 100,
  sendTimeoutMs: 300_000,
};

/** Lays `inner` over `outer`. A limit that is misspelled or not a number throws, as it would otherwise bound nothing. */
export function mergeLimits<All extends Limits>(outer: All, inner: Partial<Limits> = {}): All {
  const merged: { -readonly [Name in keyof Limits]: Limits[Name] } = { ...outer };
  for (const [name, value] of Object.entries(inner)) {
    if (!Object.hasOwn(DEFAULT_LIMITS, name)) {
      throw new Error(`There is no limit "${name}". The limits are ${Object.keys(DEFAULT_LIMITS).join(", ")}.`);
    }
    if (value === undefined) continue;
    const least = name === "bodyBytes" ? 0 : 1;
    if (typeof value !== "number" || !(value >= least)) {
      throw new Error(`limits.${name} must be a number of at least ${least}, or Infinity; it is ${String(value)}.`);
    }
    merged[name as keyof Limits] = value;
  }
  return merged as All;
}
