import { type Problem, problem } from "../../http/problem.js";

/** Undoes whatever escaping a location applies to a name or a value. */
export type Decode = (text: string) => string;

/** A name, decoded, and its value, not yet: a delimiter and its escape mean different things. */
export type Pair<Value = string> = [name: string, value: Value];

export const verbatim: Decode = (text) => text;

export function badEscape(subject: string): Problem {
  return problem(400, `The ${subject} has a "%" that is not followed by two hexadecimal digits. Write "%" as "%25".`);
}

export function tooManyFields(subject: string, limit: number): Problem {
  return problem(400, `The ${subject} has more than ${limit} fields.`);
}

export const BAD_ESCAPE = /%(?![\da-f]{2})/i;

/** Decodes percent-escapes as UTF-8. `subject` names the text in a 400. */
export function decodePercent(text: string, subject: string): string {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    throw BAD_ESCAPE.test(text)
      ? badEscape(subject)
      : problem(400, `The ${subject} has escapes that are not valid UTF-8.`);
  }
}

/** The decoding of `application/x-www-form-urlencoded`, in which "+" is a space. */
export function urlDecoder(subject: string): Decode {
  return (text) => decodePercent(text.includes("+") ? text.replaceAll("+", " ") : text, subject);
}

/** Splits `a=1&b=2` lazily, so that a limit on fields also bounds the work. */
export function* splitPairs(text: string, decode: Decode): Generator<Pair> {
  for (let start = 0; start < text.length; ) {
    const found = text.indexOf("&", start);
    const end = found === -1 ? text.length : found;
    if (end > start) {
      const [name, value] = splitAtEquals(text.slice(start, end));
      yield [decode(name), value];
    }
    start = end + 1;
  }
}

export function splitAtEquals(text: string): [before: string, after: string] {
  const equals = text.indexOf("=");
  return equals === -1 ? [text, ""] : [text.slice(0, equals), text.slice(equals + 1)];
}
