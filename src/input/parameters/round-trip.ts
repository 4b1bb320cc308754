import { isRecord } from "../../../openapi/json-schema.js";
import type { Pair } from "../text/escapes.js";
import { type Field, type FieldSet, labelOf, type Place } from "../text/fields.js";
import { hasNamedParts, mayBe, partAt, type Shape } from "../text/shape.js";
import type { ParameterReader } from "./source.js";
import { toPlain, writeField } from "./write.js";

/** URL parsers remove these segments, escaped or not, and an empty capture matches no route. */
const LOST_SEGMENT = /^\.{0,2}$/;
const HEADER_TEXT = /^[\t -~\x80-\xff]*$/;

/**
 * Writes values, and proves each by reading it back. Every style has values that it cannot carry (an empty list, an
 * item that holds the delimiter, a string that reads as a number); asking the reader finds them all, by one rule.
 */
export function writeChecked(set: FieldSet, read: ParameterReader, values: Readonly<Record<string, unknown>>): Pair[] {
  const { place } = set;
  const given = (name: string) => (Object.hasOwn(values, name) ? values[name] : undefined);
  return [...set.fields, ...undeclaredFields(set, values)].flatMap((field) => {
    const label = labelOf(place, field.name);
    if (given(field.name) === undefined) {
      if (place === "path") throw new Error(`${label} needs a value.`);
      return [];
    }
    let cause: unknown;
    try {
      const value = toPlain(given(field.name));
      const pairs = writeField(place, field, value);
      const survives = pairs.every(([, text]) => survivesTransport(place, text));
      if (survives && isSame(field.shape, value, readBack(place, read, field, pairs))) return pairs;
    } catch (error) {
      cause = error;
    }
    const remedy = field.style === "json" ? "Change the value." : `Change the value, or use .meta({ style: "json" }).`;
    throw new Error(`${label} has a value that would not read back the same in the style "${field.style}". ${remedy}`, {
      cause,
    });
  });
}

/** A wider object may be given for a path; anywhere else, a value that has no field would be lost without a word. */
function undeclaredFields({ place, fields, rest }: FieldSet, values: Readonly<Record<string, unknown>>): Field[] {
  if (place === "path") return [];
  return Object.keys(values)
    .filter((name) => values[name] !== undefined && !fields.some((field) => field.name === name))
    .map((name) => {
      if (!rest || place === "header") {
        throw new Error(`${labelOf(place, name)} is not declared. Declare or remove it.`);
      }
      const style = rest.style === "json" ? "json" : hasNamedParts(rest) ? "deepObject" : "form";
      return { name, shape: rest, required: false, style, explode: true };
    });
}

function survivesTransport(place: Place, text: string): boolean {
  return place === "path" ? !LOST_SEGMENT.test(text) : place !== "header" || HEADER_TEXT.test(text);
}

function readBack(place: Place, read: ParameterReader, field: Field, pairs: readonly Pair[]): unknown {
  const joined = pairs.map((pair) => pair.join("=")).join(place === "cookie" ? "; " : "&");
  const values = read({
    params: Object.fromEntries(pairs),
    queryString: joined,
    header: (name) => (place === "cookie" ? joined : name === field.name.toLowerCase() ? pairs[0]?.[1] : undefined),
    addError: ({ code, message }) => {
      throw new Error(`${code}: ${message}`);
    },
  });
  return values[field.name];
}

function isSame(shape: Shape | undefined, written: unknown, read: unknown): boolean {
  if (read === undefined) {
    return written === undefined || (shape?.default !== undefined && isSame(undefined, written, shape.default));
  }
  if (Array.isArray(written)) {
    if (!Array.isArray(read) || read.length !== written.length) return false;
    return written.every((item, index) => isSame(partAt(shape, index), item, read[index]));
  }
  if (isRecord(written)) {
    if (!isRecord(read) || Object.keys(read).some((key) => read[key] !== undefined && !Object.hasOwn(written, key))) {
      return false;
    }
    return Object.entries(written).every(([key, member]) =>
      isSame(partAt(shape, key), member, Object.hasOwn(read, key) ? read[key] : undefined),
    );
  }
  // A schema that reads the text itself is trusted to make of it what was written.
  return written === read || (shape !== undefined && mayBe(shape, "raw") && String(written) === read);
}
