import { concat } from "../base/concat.js";
import { type Problem, problem } from "../http/problem.js";
import type { ParseOptions } from "./format.js";
import { limitNumericKeys, setMember, TOO_SHORT_TO_MATTER } from "./numeric-keys.js";
import { MAX_RECURSION, tooDeep } from "./plain-data.js";
import { perMebibyte } from "./scaled-limit.js";

/** The major types of RFC 8949, section 3.1. */
const MAJOR = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 } as const;
const INDEFINITE = 31;
const BREAK = 0xff;
const SIMPLE_VALUES = [false, true, null, undefined] as const;

const TAG = { dateText: 0, dateSeconds: 1, bignum: 2, negativeBignum: 3, selfDescribed: 55799 } as const;
/** Tags that only label their content, with the major type that it must have: a date, a URI, a byte array, a map. */
const LABELS = new Map<number, number>([
  [TAG.dateText, MAJOR.text],
  [32, MAJOR.text],
  [64, MAJOR.bytes],
  [259, MAJOR.map],
]);

/**
 * The most arrays and maps for each MiB of `limits.bodyBytes`: as many as `[[],[],…]` holds in JSON. CBOR fits three
 * times as many, which a recursive schema would take seconds to check.
 */
const CONTAINERS = 350_000;
/** The time to compute with a bigint, or to print it, grows faster than its length. */
const BIGNUM_BYTES = 128;
/** The years 0000 to 9999, which are all that RFC 3339 can write. */
const DATE_SECONDS = { first: -62_167_219_200, last: 253_402_300_799.999 };

/** A U+FEFF at the start of a CBOR text is part of the text, not a byte-order mark. */
const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** Up to this length, a loop reads ASCII faster than a call to the decoder. V8 also keeps such a string in one piece. */
const SHORT_TEXT = 12;
/** Shared, because a typed array takes 200 bytes and an empty one is sent in one. */
const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/**
 * Parses untrusted CBOR into finite data, no deeper than `depth` and with no `__proto__` key, or throws a 4xx.
 * The decoder of cbor-x cannot do this. It builds cycles and regular expressions from tags, so a body would need a
 * full check first; and even on checked bytes it throws on a date in eight bytes or a string in chunks, drops a leading
 * U+FEFF, confuses the keys `__proto__` and `__proto_`, and spends 12 KB on the five bytes of `{1000: 0}`.
 */
export function parseCbor(bytes: Uint8Array, { depth, bodyBytes = bytes.length }: ParseOptions): unknown {
  const value = new CborReader(bytes, Math.min(depth, MAX_RECURSION), perMebibyte(CONTAINERS, bodyBytes)).read();
  if (bytes.length >= TOO_SHORT_TO_MATTER) limitNumericKeys(value, bodyBytes);
  return value;
}

class CborReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #depth: number;
  readonly #maxContainers: number;
  #containers = 0;
  #at = 0;

  constructor(bytes: Uint8Array, depth: number, maxContainers: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#depth = depth;
    this.#maxContainers = maxContainers;
  }

  read(): unknown {
    if (this.#peek() >> 5 !== MAJOR.tag || this.#argument() !== TAG.selfDescribed) this.#at = 0;
    const value = this.#item(1);
    if (this.#at < this.#bytes.length) throw malformed(this.#at, "expected nothing after the value");
    return value ?? null;
  }

  /** CBOR's `undefined` ends up as `JSON.stringify` would write it: absent from a map, null elsewhere. */
  #item(level: number): unknown {
    const major = this.#peek() >> 5;
    if (major <= MAJOR.negative) return this.#integer();
    if (major === MAJOR.bytes) return this.#byteString();
    if (major === MAJOR.text) return this.#text();
    if (major === MAJOR.tag) return this.#tag(level);
    if (major === MAJOR.simple) return this.#simple();
    if (level > this.#depth) throw tooDeep(this.#depth, `byte ${this.#at}`);
    if (++this.#containers > this.#maxContainers) {
      throw problem(413, `The CBOR body has more than ${this.#maxContainers} arrays and maps. Send fewer at a time.`);
    }
    // Nothing may be allocated by this count, which can lie. Reading stops at the end of the data.
    const count = this.#takeIndefinite() ? undefined : this.#argument();
    return major === MAJOR.array ? this.#array(count, level) : this.#map(count, level);
  }

  #array(count: number | undefined, level: number): unknown[] {
    const items: unknown[] = [];
    while (count === undefined ? !this.#takeBreak() : items.length < count) items.push(this.#item(level + 1) ?? null);
    // `push` reserves room for 16 more items, which would triple the memory of a body of short arrays.
    return items.slice();
  }

  #map(count: number | undefined, level: number): object {
    const object: Record<string, unknown> = {};
    for (let read = 0; count === undefined ? !this.#takeBreak() : read < count; read++) {
      const key = this.#key();
      const value = this.#item(level + 1);
      if (value === undefined) delete object[key];
      else setMember(object, key, value);
    }
    return object;
  }

  #key(): string {
    const major = this.#peek() >> 5;
    if (major === MAJOR.text) return this.#text();
    if (major <= MAJOR.negative) return String(this.#integer());
    throw unsupported(this.#at, "a map key must be text or an integer");
  }

  #integer(): number | bigint {
    const negative = this.#peek() >> 5 === MAJOR.negative;
    const argument = this.#argument();
    if (argument < Number.MAX_SAFE_INTEGER) return negative ? -1 - argument : argument;
    return signed(this.#view.getBigUint64(this.#at - 8), negative);
  }

  #text(): string {
    return this.#takeIndefinite() ? this.#chunks(MAJOR.text, () => this.#textChunk()).join("") : this.#textChunk();
  }

  #textChunk(): string {
    const start = this.#at;
    const content = this.#advance(this.#argument());
    if (this.#at - content <= SHORT_TEXT) {
      let text = "";
      let at = content;
      while (at < this.#at && this.#view.getUint8(at) < 0x80) text += String.fromCharCode(this.#view.getUint8(at++));
      if (at === this.#at) return text;
    }
    try {
      return UTF8.decode(this.#bytes.subarray(content, this.#at));
    } catch {
      throw malformed(start, "the text is not valid UTF-8");
    }
  }

  /** The result is a copy, so that its `buffer` holds nothing else. */
  #byteString(): Uint8Array {
    const chunk = (): Uint8Array => {
      const content = this.#advance(this.#argument());
      return content === this.#at ? NO_BYTES : this.#bytes.subarray(content, this.#at);
    };
    const content = this.#takeIndefinite() ? concat(this.#chunks(MAJOR.bytes, chunk)) : chunk();
    return content.length === 0 ? NO_BYTES : new Uint8Array(content);
  }

  #chunks<Chunk>(major: number, read: () => Chunk): Chunk[] {
    const chunks: Chunk[] = [];
    while (!this.#takeBreak()) {
      if (this.#peek() >> 5 !== major) throw malformed(this.#at, "expected another chunk of the string");
      chunks.push(read());
    }
    return chunks;
  }

  #tag(level: number): unknown {
    const start = this.#at;
    const tag = this.#argument();
    const major = this.#peek() >> 5;
    if (tag === TAG.dateSeconds) {
      const seconds = major <= MAJOR.negative || major === MAJOR.simple ? this.#item(level) : undefined;
      if (typeof seconds !== "number" || seconds < DATE_SECONDS.first || seconds > DATE_SECONDS.last) {
        throw unsupported(start, "a date must be a number of seconds within the years 0 to 9999");
      }
      return new Date(Math.round(seconds * 1000)).toISOString();
    }
    if (tag === TAG.bignum || tag === TAG.negativeBignum) {
      if (major !== MAJOR.bytes) throw malformed(start, `tag ${tag} holds the wrong type`);
      const digits = this.#byteString();
      if (digits.length > BIGNUM_BYTES) throw unsupported(start, `the integer is over ${BIGNUM_BYTES} bytes long`);
      const magnitude = digits.reduce((sum, digit) => (sum << 8n) | BigInt(digit), 0n);
      return signed(magnitude, tag === TAG.negativeBignum);
    }
    if (!LABELS.has(tag)) throw unsupported(start, `tag ${tag} is not accepted; send plain maps, arrays and scalars`);
    if (LABELS.get(tag) !== major) throw malformed(start, `tag ${tag} holds the wrong type`);
    return this.#item(level);
  }

  #simple(): number | boolean | null | undefined {
    const start = this.#advance(1);
    const info = this.#view.getUint8(start) & 31;
    if (info >= 20 && info <= 23) return SIMPLE_VALUES[info - 20];
    if (info <= 24) throw unsupported(start, "the simple value has no assigned meaning");
    let value: number;
    if (info === 25) value = halfFloat(this.#view.getUint16(this.#advance(2)));
    else if (info === 26) value = this.#view.getFloat32(this.#advance(4));
    else if (info === 27) value = this.#view.getFloat64(this.#advance(8));
    else throw malformed(start, "expected a value");
    if (!Number.isFinite(value)) throw unsupported(start, "the number is not finite");
    return value;
  }

  /** Reads an item's head. Past 2^53 the result is rounded, which is exact enough for any length or tag. */
  #argument(): number {
    const start = this.#advance(1);
    const info = this.#view.getUint8(start) & 31;
    if (info < 24) return info;
    if (info === 24) return this.#view.getUint8(this.#advance(1));
    if (info === 25) return this.#view.getUint16(this.#advance(2));
    if (info === 26) return this.#view.getUint32(this.#advance(4));
    if (info === 27) return Number(this.#view.getBigUint64(this.#advance(8)));
    throw malformed(start, "expected a definite length or value");
  }

  #takeIndefinite(): boolean {
    if ((this.#peek() & 31) !== INDEFINITE) return false;
    this.#at++;
    return true;
  }

  #takeBreak(): boolean {
    if (this.#peek() !== BREAK) return false;
    this.#at++;
    return true;
  }

  #peek(): number {
    const byte = this.#bytes[this.#at];
    if (byte === undefined) throw this.#truncated();
    return byte;
  }

  /** Moves past `count` bytes, and returns where they start. */
  #advance(count: number): number {
    if (count > this.#bytes.length - this.#at) throw this.#truncated();
    this.#at += count;
    return this.#at - count;
  }

  #truncated(): Problem {
    return malformed(this.#bytes.length, "the data ends inside a value");
  }
}

/** CBOR writes a negative integer as -1 - `magnitude`. The result is a number wherever that is exact. */
function signed(magnitude: bigint, negative: boolean): number | bigint {
  const value = negative ? -1n - magnitude : magnitude;
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** IEEE 754 binary16, except that NaN comes out as an infinity: both are refused. */
function halfFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return sign * Number.POSITIVE_INFINITY;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

function malformed(offset: number, cause: string): Problem {
  return problem(400, `Malformed CBOR at byte ${offset}: ${cause}.`);
}

function unsupported(offset: number, cause: string): Problem {
  return problem(400, `Unsupported CBOR at byte ${offset}: ${cause}.`);
}
