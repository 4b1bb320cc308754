import { DEFAULT_LIMITS } from "../http/limits.js";

/** A parser's own limit: `amount` for each MiB of `limits.bodyBytes`, and no less where that limit is lower. */
export function perMebibyte(amount: number, bodyBytes = 0): number {
  return Math.floor(amount * Math.max(1, bodyBytes / DEFAULT_LIMITS.bodyBytes));
}
