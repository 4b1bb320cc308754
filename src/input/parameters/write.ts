import { isRecord } from "../../../openapi/json-schema.js";
import { unicodeEscape } from "../../base/unicode-escape.js";
import { type Pair, verbatim } from "../text/escapes.js";
import type { Field, Place } from "../text/fields.js";
import { partAt, type Shape } from "../text/shape.js";

type Escape = (text: string) => string;

/** The value as a reader yields it: a date or a bigint as its text, a set as an array, no undefined members. */
export function toPlain(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "bigint" || value instanceof URL) return String(value);
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, toPlain);
  if (!isRecord(value)) return value;
  const members = (value instanceof Map ? [...value] : Object.entries(value)).filter(([, item]) => item !== undefined);
  return Object.fromEntries(members.map(([key, member]) => [key, toPlain(member)]));
}

/** Writes a plain value in the field's style, escaped for its place. Nothing here checks that it reads back. */
export function writeField(place: Place, field: Field, value: unknown): Pair[] {
  const encode = place === "header" ? verbatim : encodeURIComponent;
  const name = place === "query" ? encode(field.name) : field.name;
  if (field.style === "json") return [[name, encode(place === "header" ? asciiJson(value) : JSON.stringify(value))]];
  if (place === "path" || place === "header") return [[name, writeSingleText(field, value, encode)]];
  if (field.style === "deepObject") return writeNested(field.name, field.shape, value, true);
  if (!field.explode) {
    const delimiter = field.style === "form" ? "," : field.style === "spaceDelimited" ? "%20" : "%7C";
    const pieces = piecesOf(value, encode);
    return pieces.length > 0 ? [[name, pieces.join(delimiter)]] : [];
  }
  if (!isRecord(value)) return piecesOf(value, encode).map((piece) => [name, piece]);
  return Object.entries(value).map(([key, member]) => [place === "query" ? encode(key) : key, encode(textOf(member))]);
}

function writeSingleText({ name, style, explode }: Field, value: unknown, encode: Escape): string {
  const assign = (key: string, text: string) => (text === "" && style === "matrix" ? key : `${key}=${text}`);
  const members =
    explode && isRecord(value)
      ? Object.entries(value).map(([key, member]) => assign(encode(key), encode(textOf(member))))
      : undefined;
  const pieces = members ?? piecesOf(value, encode);
  if (style === "simple") return pieces.join(",");
  if (style === "label") return `.${pieces.join(explode ? "." : ",")}`;
  const named = members ?? (explode ? pieces : [pieces.join(",")]).map((piece) => assign(encode(name), piece));
  return `;${named.join(";")}`;
}

function writeNested(name: string, shape: Shape | undefined, value: unknown, isTop = false): Pair[] {
  const pair = (text: string): Pair[] => [[encodeURIComponent(name), encodeURIComponent(text)]];
  if (shape?.style === "json" && !isTop) return pair(JSON.stringify(value));
  if (typeof value !== "object" || value === null) return pair(textOf(value));
  const parts: [string | number, unknown][] = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return parts.flatMap(([key, part]) => writeNested(`${name}[${key}]`, partAt(shape, key), part));
}

function piecesOf(value: unknown, encode: Escape): string[] {
  const pieces = Array.isArray(value) ? value : isRecord(value) ? Object.entries(value).flat() : [value];
  return pieces.map((piece) => encode(textOf(piece)));
}

function textOf(value: unknown): string {
  if (typeof value !== "number") return value === undefined ? "" : String(value);
  // Written out, a number this large would be refused as an integer that may have been rounded.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, unicodeEscape);
}
