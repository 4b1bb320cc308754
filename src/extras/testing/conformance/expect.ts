import type { Answer, ProblemBody } from "./case.js";

export function check(condition: unknown, wanted: string): asserts condition {
  if (!condition) throw new Error(`Expected ${wanted}.`);
}

/** Compares plain data, whatever the order of keys. */
export function same(actual: unknown, expected: unknown, subject: string): void {
  const [got, wanted] = [show(actual), show(expected)];
  check(got === wanted, `${subject} to be ${wanted.slice(0, 300)}, but it is ${got.slice(0, 300)}`);
}

function show(value: unknown): string {
  const sorted = (_key: string, member: unknown): unknown =>
    typeof member === "object" && member !== null && !Array.isArray(member)
      ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)))
      : member;
  return JSON.stringify(value, sorted) ?? "undefined";
}

export function hasStatus({ label, status, text }: Answer, expected: number): void {
  check(status === expected, `${label} to answer ${expected}, but it gave ${status} ${text.slice(0, 300)}`);
}

export function hasHeader({ label, headers }: Answer, name: string, expected: string | RegExp | null): void {
  const value = headers.get(name);
  const holds = expected instanceof RegExp ? value !== null && expected.test(value) : value === expected;
  check(holds, `${name} of ${label} to be ${expected ?? "absent"}, but it is ${value ?? "absent"}`);
}

/** A 200 with this JSON. */
export function gives(answer: Answer, expected: unknown): void {
  hasStatus(answer, 200);
  same(JSON.parse(answer.text), expected, `the body of ${answer.label}`);
}

/** A problem with this status, which mentions `cause`. */
export function refuses(answer: Answer, status: number, cause?: RegExp): ProblemBody {
  hasStatus(answer, status);
  hasHeader(answer, "content-type", "application/problem+json");
  check(cause?.test(answer.text) ?? true, `the problem of ${answer.label} to match ${cause}, but it is ${answer.text}`);
  return JSON.parse(answer.text);
}

/** A 422 with errors at just these places. */
export function faults(answer: Answer, ...locations: string[]): ProblemBody {
  const body = refuses(answer, 422);
  const found = [...new Set(body.errors?.map(({ location }) => location))];
  same(found.sort(), locations.sort(), `the error locations of ${answer.label}`);
  return body;
}

export function omits({ label, text }: Answer, secret: string): void {
  check(!text.includes(secret), `the answer to ${label} not to hold "${secret}", but it is ${text.slice(0, 300)}`);
}
