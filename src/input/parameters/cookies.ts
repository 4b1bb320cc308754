import { parseCookie } from "cookie";
import { type Decode, type Pair, verbatim } from "../text/escapes.js";
import type { FieldSet } from "../text/fields.js";
import { compileNames } from "../text/names.js";
import { compilePairReader, type PairOptions } from "../text/read-pairs.js";
import { mayBe } from "../text/shape.js";
import type { ParameterReader } from "./source.js";

/** Other software sets cookies too, and owes us no escaping: what does not decode is taken as it is. */
const decode: Decode = (text) => {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
};

/**
 * A browser sends every cookie of the site, the most specific first where names repeat. So an unknown cookie is never
 * refused, and of a repeated one the first counts, except for an exploded array.
 */
export function compileCookies(set: FieldSet, { limits }: PairOptions): ParameterReader {
  const read = compilePairReader(set, { limits });
  const targetOf = compileNames(set, limits.depth);
  const lists = set.fields.filter(({ explode, shape }) => explode && mayBe(shape, "array")).map(({ name }) => name);
  return (source, revision) => {
    const header = source.header("cookie") ?? "";
    const pairs = cookiesIn(header).filter(([name]) => !lists.includes(name) && targetOf(name));
    if (lists.length > 0) {
      for (const pair of header.split(";").flatMap(cookiesIn)) if (lists.includes(pair[0])) pairs.push(pair);
    }
    return read(pairs, decode, source, revision);
  };
}

function cookiesIn(header: string): Pair[] {
  return Object.entries(parseCookie(header, { decode: verbatim })).map(([name, value = ""]) => [name, value]);
}

/** One cookie of a Cookie header, decoded. */
export function readCookie(header: string | undefined, name: string): string | undefined {
  return header === undefined ? undefined : parseCookie(header)[name];
}
