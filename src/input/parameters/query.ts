import { problem } from "../../http/problem.js";
import { splitPairs, tooManyFields, urlDecoder, verbatim } from "../text/escapes.js";
import type { FieldSet } from "../text/fields.js";
import { compilePairReader, type PairOptions } from "../text/read-pairs.js";
import { type PlainReader, plainReaderOf } from "../text/read-plain.js";
import type { ParameterReader } from "./source.js";

const decode = urlDecoder("query");
const EQUALS = 0x3d;
const AMPERSAND = 0x26;
const PERCENT = 0x25;
const PLUS = 0x2b;
/** The fast path notes the fields that it has seen in the bits of one integer. */
const MOST_FLAT_FIELDS = 31;

export function compileQuery(set: FieldSet, options: PairOptions): ParameterReader {
  const general = compileGeneralQuery(set, options);
  const flat = compileFlatQuery(set, options);
  if (!flat) return general;
  return (source, revision) => (revision ? undefined : flat(source.queryString)) ?? general(source, revision);
}

export function compileGeneralQuery(set: FieldSet, options: PairOptions): ParameterReader {
  const read = compilePairReader(set, options);
  return (source, revision) => read(splitPairs(source.queryString, decode), decode, source, revision);
}

/**
 * The fast path: it applies to one object of scalars, and reads the query in one pass with no tree. It answers
 * `undefined` for a query that has an error to report, which the general reader then does.
 */
export function compileFlatQuery(
  set: FieldSet,
  { limits, strict, allowed = [] }: PairOptions,
): ((query: string) => Record<string, unknown> | undefined) | undefined {
  const names = set.fields.map(({ name }) => name);
  const readers = set.fields.map(plainReaderOf);
  if (set.rest || set.shape.variants.length > 1 || names.length > MOST_FLAT_FIELDS) return undefined;
  if (!readers.every((reader): reader is PlainReader => reader !== undefined)) return undefined;
  const refusesUnknown = strict || set.closed;

  return (query) => {
    const values: Record<string, unknown> = {};
    let seen = 0;
    let count = 0;
    for (let start = 0, end = 0; start < query.length; start = ++end) {
      let equals = -1;
      let escaped = false;
      for (; end < query.length; end++) {
        const code = query.charCodeAt(end);
        if (code === AMPERSAND) break;
        if (code === PERCENT || code === PLUS) escaped = true;
        else if (code === EQUALS && equals === -1) equals = end;
      }
      if (end === start) continue;
      let name = query.slice(start, equals === -1 ? end : equals);
      let text = equals === -1 ? "" : query.slice(equals + 1, end);
      if (escaped) name = decode(name);
      if (++count > limits.fields) throw tooManyFields("query", limits.fields);
      if (escaped) text = decode(text);
      const index = names.indexOf(name);
      if (index === -1) {
        if (refusesUnknown && !allowed.includes(name)) return undefined;
        continue;
      }
      if (seen & (1 << index)) return undefined;
      seen |= 1 << index;
      const value = readers[index]?.(text);
      // The declared string is the key, not the slice: the engine has interned it already.
      if (value !== undefined) values[names[index] ?? name] = value;
    }
    return values;
  };
}

/** One plain value of the query, such as an API key. A name repeated with different values is a 400. */
export function readQueryValue(queryString: string, name: string): string | undefined {
  let found: string | undefined;
  for (const [sentName, text] of splitPairs(queryString, verbatim)) {
    if (decode(sentName) !== name) continue;
    const value = decode(text);
    if (found !== undefined && found !== value) {
      throw problem(400, `The query parameter "${name}" is sent more than once, with different values.`);
    }
    found = value;
  }
  return found;
}
