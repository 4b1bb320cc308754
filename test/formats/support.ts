import fc from "fast-check";
import { Problem } from "../../src/http/problem.js";

export const OPTIONS = { charset: undefined, depth: 64 };

export const utf8 = (text: string) => new TextEncoder().encode(text);
export const hex = (digits: string) => new Uint8Array(Buffer.from(digits.replaceAll(" ", ""), "hex"));
export const utf16le = (text: string) => new Uint8Array(Buffer.from(text, "utf16le"));
export const utf16be = (text: string) => new Uint8Array(Buffer.from(text, "utf16le").swap16());

/** A problem as `"400 detail"`. Anything else that was thrown is thrown again, and so fails the test. */
export function describeProblem(error: unknown): string {
  if (error instanceof Problem) return `${error.status} ${error.detail}`;
  throw error;
}

export function attempt<T>(run: () => T): { value?: T; refusal?: string } {
  try {
    return { value: run() };
  } catch (error) {
    return { refusal: describeProblem(error) };
  }
}

export const refusal = (run: () => unknown) => attempt(run).refusal ?? "accepted";

/** Lengths of chunks, for `cut`. Zero is among them: hosts do deliver empty chunks. */
export const chunkSizes = fc.array(fc.nat(7), { maxLength: 60, size: "max" });

/** Yields `whole` in chunks of the given sizes, then whatever is left. */
export async function* cut<T extends string | Uint8Array>(whole: T, sizes: readonly number[] = []): AsyncGenerator<T> {
  let at = 0;
  for (const size of sizes) {
    yield whole.slice(at, at + size) as T;
    at += size;
  }
  yield whole.slice(at) as T;
}

/** A text from `texts` with up to three spans replaced by `fragments`: mostly wrong, but nearly right. */
export function damaged(texts: fc.Arbitrary<string>, fragments: readonly string[]): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ...fragments));
  return fc.tuple(texts, fc.array(edit, { maxLength: 3 })).map(([text, edits]) =>
    edits.reduce((current, [place, removed, inserted]) => {
      const at = place % (current.length + 1);
      return current.slice(0, at) + inserted + current.slice(at + removed);
    }, text),
  );
}

export const JSON_FRAGMENTS = [...'[]{}",:\\ \n\t0-.eé\u0000', "null", "1e999", '"__proto__":', "\\u00", "[[", "]]"];

/** JSON text, compact or indented. */
export const jsonTexts = (values: fc.Arbitrary<unknown> = fc.jsonValue({ stringUnit: "binary" })) =>
  fc.tuple(values, fc.constantFrom(0, 1)).map(([value, indent]) => JSON.stringify(value, undefined, indent));

/** What every parser should give for this JSON text. */
export const withoutProto = (text: string): unknown =>
  JSON.parse(text, (key, value) => (key === "__proto__" ? undefined : value));

export function depthOf(value: unknown): number {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return 0;
  return 1 + Math.max(0, ...Object.values(value).map(depthOf));
}

/** Whether `value` holds only finite scalars, bytes, arrays and ordinary objects with no `__proto__` key. */
export function isPlainData(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object") return ["string", "boolean", "bigint"].includes(typeof value);
  if (value === null || value instanceof Uint8Array) return true;
  const ordinary = Object.getPrototypeOf(value) === (Array.isArray(value) ? Array.prototype : Object.prototype);
  return ordinary && !Object.hasOwn(value, "__proto__") && Object.values(value).every(isPlainData);
}

/** Every item that a splitter yields, and the problem that stopped it, if any. */
export async function drain(batches: AsyncIterable<string[]>): Promise<{ items: string[]; refusal?: string }> {
  const items: string[] = [];
  try {
    for await (const batch of batches) items.push(...batch);
    return { items };
  } catch (error) {
    return { items, refusal: describeProblem(error) };
  }
}
