// V8 keeps an object's small whole-number keys in an array, gaps included. So `{"1000":1}` takes 12 KB once a parser or
// a record schema has built it key by key, and 1 MiB of such objects takes over a gigabyte. This file bounds that.

import { problem } from "../http/problem.js";
import { perMebibyte } from "./scaled-limit.js";

/** V8 changes to a hash table, which has no gaps, at a key this far past the array's end, or for an array this long. */
const HASHED = { gap: 1024, length: 5000 };
/** What any array or table of numeric keys costs, in slots. */
const OVERHEAD = 48;
/** For each MiB of `limits.bodyBytes`. A slot takes 8 bytes. */
const SLOTS = 9_000_000;
/** A JSON, CBOR or form body shorter than this cannot use up the slots, so the usual request skips the check. */
export const TOO_SHORT_TO_MATTER = 16_384;

const HUGE_INDEX = 2 ** 30 - 1;

/** Sets a member by a key from a request, at no cost in gaps. `__proto__` is dropped, as it would set the prototype. */
export function setMember(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key === "__proto__") return;
  // An object that has once held a huge index keeps its numeric keys in a hash table for good.
  if (indexOf(key) > 0 && !(HUGE_INDEX in object)) {
    object[HUGE_INDEX] = undefined;
    delete object[HUGE_INDEX];
  }
  object[key] = value;
}

/** Throws a 413 if a schema could exhaust the heap by copying the objects in `root`, which must be a tree. */
export function limitNumericKeys(root: unknown, bodyBytes: number | undefined): void {
  numericKeyLimiter(bodyBytes)(root);
}

/** {@link limitNumericKeys} for a body that is parsed in parts. They share one allowance, as a handler may keep them all. */
export function numericKeyLimiter(bodyBytes: number | undefined): (part: unknown) => void {
  let slots = perMebibyte(SLOTS, bodyBytes);
  return (part) => {
    slots -= slotsOf(part);
    if (slots < 0) throw problem(413, "The body has too many objects with numbers as keys. Send fewer at a time.");
  };
}

function slotsOf(root: unknown): number {
  let slots = 0;
  const pending: object[] = [];
  const visit = (value: unknown): void => {
    if (typeof value === "object" && value !== null && !(value instanceof Uint8Array)) pending.push(value);
  };
  visit(root);
  for (let container = pending.pop(); container !== undefined; container = pending.pop()) {
    if (Array.isArray(container)) {
      for (const item of container) visit(item);
      continue;
    }
    let length: number | undefined;
    for (const key in container) {
      visit((container as Record<string, unknown>)[key]);
      const index = indexOf(key);
      if (index >= 0) length = grown(length ?? 0, index);
    }
    if (length !== undefined) slots += OVERHEAD + length;
  }
  return slots;
}

/**
 * The length of V8's array once it holds `index`. A key that would change it to a hash table saves nothing: a schema may
 * drop that key and keep the others, as `z.object` does.
 */
function grown(length: number, index: number): number {
  if (index < length) return length;
  const next = Math.floor((index + 1) * 1.5) + 16;
  return index - length >= HASHED.gap || next > HASHED.length ? length : next;
}

/** The array index that a key may become, or -1. A record with numeric keys also turns `01000` or `1e3` into 1000. */
function indexOf(key: string): number {
  // The fast path: no number starts with an ASCII letter.
  const first = key.charCodeAt(0);
  if (key === "" || (first > 0x39 && first < 0x80)) return -1;
  const index = Number(key);
  return Number.isInteger(index) && index >= 0 ? index : -1;
}
