import type { JsonSchema } from "../../openapi/json-schema.js";
import { type Direction, READING } from "../../openapi/schema-description.js";
import { SentBytes } from "./bytes.js";

/** A time with no offset, as `<input type="datetime-local">` sends it. */
const LOCAL_TIME = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?$/;

/** Shows a client how to write a date, in place of what it `sent`. */
export function dateForm(sent: unknown): string {
  return typeof sent === "string" && LOCAL_TIME.test(sent)
    ? "The time has no UTC offset, so its time zone is unknown. Add one, as in 2026-03-01T09:30Z or 2026-03-01T09:30+02:00"
    : "Expected a date such as 2026-03-01T09:30:00Z, 2026-03-01T09:30:00+02:00 or 2026-03-01";
}

/** Shows a client how to write a bigint. */
export const BIGINT_FORM = "Expected an integer in decimal digits, written as a string if it is beyond 2^53";

/**
 * RFC 3339, and the other forms of ISO 8601 that common platforms write: without seconds, with an offset such as `+0000`
 * or `+00`, with Rails's ` UTC`, and with Java's `[Europe/Sofia]` after the offset.
 */
const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[Tt ]((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?:[Zz]| UTC| ?([+-](?:[01]\d|2[0-3]))(?::?([0-5]\d))?)(?:\[[\w/+:-]+\])?)?$/;

// Reading digits takes more than linear time, so their number is capped.
const DECIMAL = /^-?\d{1,1000}$/;

/** Reads a time with its offset, or a plain date. Anything else comes back untouched, for the schema to judge. */
export function reviveDate(value: unknown): unknown {
  const parts = typeof value === "string" ? DATE_TIME.exec(value) : null;
  if (!parts) return value;
  const [, day = "", time = "00:00", seconds = "00", fraction = "", hours = "+00", minutes = "00"] = parts;
  // `Date` rolls 30 February over into March. Every month has 28 days, so most dates need no second look.
  const dayOfMonth = Number(day.slice(8));
  if (dayOfMonth > 28 && new Date(`${day}T00:00:00Z`).getUTCDate() !== dayOfMonth) return value;
  const date = new Date(`${day}T${time}:${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}${hours}:${minutes}`);
  return Number.isNaN(date.getTime()) ? value : date;
}

/** Reads decimal text, or a number that cannot have been rounded. Anything else comes back untouched. */
export function reviveBigint(value: unknown): unknown {
  if (typeof value === "string") return DECIMAL.test(value) ? BigInt(value) : value;
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

/** Describes text that stands for a date. */
export function dateSchema(direction: Direction): JsonSchema {
  return { type: "string", format: "date-time", ...nonblank(direction) };
}

/** Describes text that stands for a bigint. */
export function bigintSchema(direction: Direction, format?: string): JsonSchema {
  const pattern = format === "uint64" ? "^[0-9]+$" : "^-?[0-9]+$";
  return { type: "string", ...(format && { format }), pattern, ...nonblank(direction) };
}

function nonblank(direction: Direction): JsonSchema {
  return direction === "input" ? { [READING]: "nonblank" } : {};
}

/** Describes an uploaded file of one of `mediaTypes`, or of any type. */
export function fileSchema(mediaTypes: readonly string[] = []): JsonSchema {
  const file: JsonSchema = { type: "string", format: "binary", [READING]: "file" };
  const choices = mediaTypes.map((contentMediaType) => ({ contentMediaType }));
  return choices.length > 1 ? { ...file, anyOf: choices } : { ...file, ...choices[0] };
}

/** Writes a default or an example as it would travel. */
export function toJson(value: unknown): unknown {
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, member: unknown) {
    // `member` is already the result of `toJSON`, which for a Buffer is a list of numbers.
    const original = this[key];
    if (original instanceof Uint8Array) return SentBytes.over(original).toJSON();
    if (typeof member === "bigint") return String(member);
    if (member instanceof Set) return [...member];
    return member instanceof Map ? Object.fromEntries(member) : member;
  });
  return text === undefined ? undefined : JSON.parse(text);
}
