import { warnOfUnknownKeys } from "../base/options.js";
import { unicodeEscape } from "../base/unicode-escape.js";
import type { Format, ParseOptions } from "./format.js";
import { checkJson } from "./json-fault.js";
import { limitNumericKeys, TOO_SHORT_TO_MATTER } from "./numeric-keys.js";
import { guardStructure, MAX_RECURSION } from "./plain-data.js";
import { decodeText } from "./text.js";

/** How {@link jsonFormat} writes. None of it changes what is accepted. */
export interface JsonOptions {
  /** Spaces per level, up to 10, or the white space itself. Default: none. */
  readonly indent?: number | string;
  /** `"html"` escapes `<`, `>`, `&`, U+2028 and U+2029; `"ascii"` escapes everything beyond ASCII. */
  readonly escape?: JsonEscape | readonly JsonEscape[];
  /** Written before every body, such as `")]}',\n"`, so that no page can run it as a script. */
  readonly prefix?: string;
}

type JsonEscape = "html" | "ascii";

const ESCAPED: Readonly<Record<JsonEscape, string>> = { html: "<>&\\u2028\\u2029", ascii: "\\u0080-\\uffff" };

/** For each format that `jsonFormat` has made, one that writes the same text without the prefix. */
const UNPREFIXED = new WeakMap<Format, Format>();

/**
 * JSON, which every API has by default. Register your own to change how it is written.
 *
 * @example
 * createApi({ title, version, formats: { "application/json": jsonFormat({ indent: 2, escape: "html" }) } });
 */
export function jsonFormat(options: JsonOptions = {}): Format {
  warnOfUnknownKeys("jsonFormat", options, ["indent", "escape", "prefix"]);
  const { indent, prefix = "" } = options;
  if (typeof indent === "string" && /[^ \t\r\n]/.test(indent)) {
    throw new Error("jsonFormat: indent must be a number or white space, or the output would not be JSON.");
  }
  const escaped = escapePattern([options.escape ?? []].flat());
  const write = (value: unknown): string => {
    const text = JSON.stringify(value, undefined, indent) ?? "null";
    return escaped ? text.replace(escaped, unicodeEscape) : text;
  };
  const format: Format = { serialize: prefix ? (value) => prefix + write(value) : write, parse: parseJsonBytes };
  UNPREFIXED.set(format, { serialize: write, parse: parseJsonBytes });
  return format;
}

/**
 * The format for `application/problem+json` in an API whose JSON format is `format`. It keeps the indentation and the
 * escaping, but never the prefix: gateways and generic clients read problems, and an object cannot run as a script.
 */
export function problemJsonFormat(format: Format | undefined): Format {
  return (format && UNPREFIXED.get(format)) ?? jsonFormat();
}

/** {@link parseJson} for a body that is still bytes. */
export function parseJsonBytes(bytes: Uint8Array, { charset, depth, bodyBytes }: ParseOptions): unknown {
  return parseJson(decodeText(bytes, charset), depth, bodyBytes);
}

/** Parses untrusted JSON into finite data, no deeper than `depth` and with no `__proto__` key, or throws a 4xx. */
export function parseJson(text: string, depth: number, bodyBytes = text.length): unknown {
  const value = parseFinite(text, depth);
  if (text.length >= TOO_SHORT_TO_MATTER) limitNumericKeys(value, bodyBytes);
  return value;
}

function parseFinite(text: string, depth: number): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    checkJson(text, depth);
    throw error; // The text is sound, so the engine ran out of something: not the client's fault.
  }
  // The fast path: one walk that allocates nothing. Whatever it doubts takes the general path below.
  if (typeof value === "object" ? isOrdinary(value, Math.min(depth, MAX_RECURSION)) : !overflowed(value)) return value;
  checkJson(text, depth);
  return guardStructure(value, depth);
}

function isOrdinary(container: object | null, levels: number): boolean {
  if (container === null) return true;
  if (levels < 1) return false;
  if (Array.isArray(container)) {
    for (let index = 0; index < container.length; index++) {
      const item: unknown = container[index];
      if (typeof item === "object" ? !isOrdinary(item, levels - 1) : overflowed(item)) return false;
    }
    return true;
  }
  for (const key in container) {
    const member = (container as Record<string, unknown>)[key];
    if (key === "__proto__") return false;
    if (typeof member === "object" ? !isOrdinary(member, levels - 1) : overflowed(member)) return false;
  }
  return true;
}

function overflowed(scalar: unknown): boolean {
  return typeof scalar === "number" && !Number.isFinite(scalar);
}

/** These characters occur only inside strings, so they can be replaced in the finished text. */
function escapePattern(escapes: readonly JsonEscape[]): RegExp | undefined {
  for (const name of escapes) {
    if (!Object.hasOwn(ESCAPED, name)) throw new Error(`jsonFormat: escape takes "html" and "ascii", not "${name}".`);
  }
  return escapes.length > 0 ? new RegExp(`[${escapes.map((name) => ESCAPED[name]).join("")}]`, "g") : undefined;
}
