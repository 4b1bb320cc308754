export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const NOT_IN_A_VALUE = /[^\t\x20-\x7e\x80-\xff]/;
const NOT_ASCII = /[^\0-\x7f]+/g;

/** Headers as a plain object. A list becomes one line per member. */
export type HeaderRecord = Readonly<Record<string, string | readonly string[]>>;

/** A header that cannot be sent as it is. The message never holds the value, which may be a client's text. */
export class InvalidHeaderError extends TypeError {
  override readonly name = "InvalidHeaderError";
}

/**
 * The headers of a {@link Reply}, with the methods of the web's `Headers` at a fraction of its cost. A name or value
 * that could start another header throws.
 *
 * @example
 * const reply = await next();
 * if (!reply.headers.has("cache-control")) reply.headers.set("cache-control", "no-store");
 */
export class ReplyHeaders implements Iterable<[name: string, value: string]> {
  /** For adapters: lower-case names and their values in turn, as Node's `writeHead` takes them. Not checked again. */
  readonly lines: string[];

  constructor(lines: string[] = []) {
    this.lines = lines;
  }

  /** Repeated lines are joined by a comma. */
  get(name: string): string | undefined {
    const key = name.toLowerCase();
    let joined: string | undefined;
    for (let at = 0; at < this.lines.length; at += 2) {
      if (this.lines[at] === key) {
        joined = joined === undefined ? this.lines[at + 1] : `${joined}, ${this.lines[at + 1]}`;
      }
    }
    return joined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  set(name: string, value: string | readonly string[]): void {
    // Appended first, so that a value which is refused leaves the old one in place.
    const earlier = this.lines.length;
    this.append(name, value);
    this.#deleteBefore(earlier, name);
  }

  append(name: string, value: string | readonly string[]): void {
    if (!TOKEN.test(name)) throw new InvalidHeaderError("A header name holds a character that HTTP does not allow.");
    const key = name.toLowerCase();
    if (!Array.isArray(value)) this.lines.push(key, checkValue(key, value));
    else this.lines.push(...value.flatMap((member) => [key, checkValue(key, member)]));
  }

  delete(name: string): void {
    this.#deleteBefore(this.lines.length, name);
  }

  #deleteBefore(end: number, name: string): void {
    const key = name.toLowerCase();
    for (let at = end - 2; at >= 0; at -= 2) {
      if (this.lines[at] === key) this.lines.splice(at, 2);
    }
  }

  /** Adds request header names to `Vary`, each once. */
  vary(names: string): void {
    const all = `${this.get("vary") ?? ""},${names}`.split(",").map((name) => name.trim());
    const distinct = new Map(all.filter(Boolean).map((name) => [name.toLowerCase(), name]));
    this.set("vary", distinct.has("*") ? "*" : [...distinct.values()].join(", "));
  }

  *[Symbol.iterator](): Iterator<[name: string, value: string]> {
    for (let at = 0; at < this.lines.length; at += 2) yield [this.lines[at] as string, this.lines[at + 1] as string];
  }
}

/** Replaces a header, except Set-Cookie and Vary, which are added to. */
export function mergeHeader(headers: ReplyHeaders, name: string, value: string | readonly string[]): void {
  const key = name.toLowerCase();
  if (key === "vary") headers.vary(String(value));
  else if (key === "set-cookie") headers.append(key, value);
  else headers.set(key, value);
}

function checkValue(name: string, value: unknown): string {
  if (typeof value !== "string" && typeof value !== "number") {
    throw new TypeError(`The header "${name}" needs text, not ${value === null ? "null" : typeof value}.`);
  }
  const text = name === "location" ? String(value).replace(NOT_ASCII, encodeURI) : String(value);
  if (NOT_IN_A_VALUE.test(text)) {
    throw new InvalidHeaderError(
      `The header "${name}" holds a line break, a control character or text outside Latin-1. Percent-encode it.`,
    );
  }
  return text;
}
