import { type Problem, problem } from "../http/problem.js";
import { MAX_RECURSION, tooDeep } from "./plain-data.js";

/** The major types of RFC 8949, section 3.1. */
const MAJOR = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 } as const;
const INDEFINITE = 31;
const BREAK = 0xff;

const TAG = { dateText: 0, dateSeconds: 1, bignum: 2, negativeBignum: 3, selfDescribed: 55799 } as const;
/** Tags that only label their content, with the major type that it must have: a date, a URI, a byte array, a map. */
const LABELS = new Map<number, number>([
  [TAG.dateText, MAJOR.text],
  [32, MAJOR.text],
  [64, MAJOR.bytes],
  [259, MAJOR.map],
]);

/** Building a bigint takes time that grows with the square of its length. */
const BIGNUM_BYTES = 128;
/** The years 0000 to 9999, which are all that RFC 3339 can write. */
const DATE_SECONDS = { first: -62_167_219_200, last: 253_402_300_799.999 };

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/**
 * Checks untrusted CBOR, and returns bytes that cbor-x can safely decode. Left alone, it builds cycles, errors and
 * regular expressions from tags, replaces invalid UTF-8, and throws on strings of indefinite length. The result is
 * `bytes` itself, unless such a string had to be joined or a tag removed.
 */
export function guardCbor(bytes: Uint8Array, depth: number): Uint8Array {
  return new CborGuard(bytes, Math.min(depth, MAX_RECURSION)).run();
}

class CborGuard {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #depth: number;
  #at = 0;
  /** Stands for the input before `#copied`, once something in it has been replaced. */
  readonly #rewritten: number[] = [];
  #copied = 0;

  constructor(bytes: Uint8Array, depth: number) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#depth = depth;
  }

  run(): Uint8Array {
    if (this.#peek() >> 5 === MAJOR.tag && this.#argument() === TAG.selfDescribed) this.#copied = this.#at;
    else this.#at = 0;
    this.#item(1);
    if (this.#at < this.#bytes.length) throw malformed(this.#at, "expected nothing after the value");
    if (this.#copied === 0) return this.#bytes;
    this.#replace(this.#at, []);
    return new Uint8Array(this.#rewritten);
  }

  #item(level: number): void {
    const major = this.#peek() >> 5;
    if (major <= MAJOR.negative) this.#argument();
    else if (major <= MAJOR.text) this.#string(major);
    else if (major <= MAJOR.map) this.#container(major, level);
    else if (major === MAJOR.tag) this.#tag(level);
    else this.#simple();
  }

  #container(major: number, level: number): void {
    if (level > this.#depth) throw tooDeep(this.#depth, `byte ${this.#at}`);
    // Every turn reads a byte or throws, so a count that lies costs nothing.
    const count = this.#takeIndefinite() ? undefined : this.#argument();
    for (let read = 0; count === undefined ? !this.#takeBreak() : read < count; read++) {
      if (major === MAJOR.map) this.#key();
      this.#item(level + 1);
    }
  }

  #key(): void {
    const major = this.#peek() >> 5;
    if (major === MAJOR.text) this.#string(major);
    else if (major <= MAJOR.negative) this.#argument();
    else throw unsupported(this.#at, "a map key must be text or an integer");
  }

  #string(major: number): void {
    const start = this.#at;
    if (!this.#takeIndefinite()) {
      this.#chunk(major);
      return;
    }
    const content: number[] = [];
    while (!this.#takeBreak()) {
      if (this.#peek() >> 5 !== major) throw malformed(this.#at, "expected another chunk of the string");
      for (let at = this.#chunk(major); at < this.#at; at++) content.push(this.#view.getUint8(at));
    }
    const fourByteLength = [24, 16, 8, 0].map((shift) => (content.length >>> shift) & 0xff);
    this.#replace(start, [(major << 5) | 26, ...fourByteLength].concat(content));
  }

  /** Reads a string of definite length, and returns where its content starts. */
  #chunk(major: number): number {
    const start = this.#at;
    const content = this.#advance(this.#argument());
    if (major === MAJOR.text && !isUtf8(this.#bytes, content, this.#at)) {
      throw malformed(start, "the text is not valid UTF-8");
    }
    return content;
  }

  #tag(level: number): void {
    const start = this.#at;
    const tag = this.#argument();
    const major = this.#peek() >> 5;
    if (tag === TAG.dateSeconds) {
      const seconds = this.#number();
      if (seconds === undefined || seconds < DATE_SECONDS.first || seconds > DATE_SECONDS.last) {
        throw unsupported(start, "a date must be a number of seconds within the years 0 to 9999");
      }
    } else if (tag === TAG.bignum || tag === TAG.negativeBignum) {
      if (major !== MAJOR.bytes) throw malformed(start, `tag ${tag} holds the wrong type`);
      const content = this.#chunk(major);
      if (this.#at - content > BIGNUM_BYTES) throw unsupported(start, `the integer is over ${BIGNUM_BYTES} bytes long`);
    } else {
      if (!LABELS.has(tag)) throw unsupported(start, `tag ${tag} is not accepted; send plain maps, arrays and scalars`);
      if (LABELS.get(tag) !== major) throw malformed(start, `tag ${tag} holds the wrong type`);
      this.#replace(start, []);
      this.#item(level);
    }
  }

  #number(): number | undefined {
    const major = this.#peek() >> 5;
    if (major === MAJOR.unsigned) return this.#argument();
    if (major === MAJOR.negative) return -1 - this.#argument();
    return major === MAJOR.simple ? this.#simple() : undefined;
  }

  /** Reads a float and returns it, or reads one of false, true, null and undefined. */
  #simple(): number | undefined {
    const start = this.#advance(1);
    const info = this.#view.getUint8(start) & 31;
    if (info >= 20 && info <= 23) return undefined;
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

  /** Puts `replacement` in the place of everything read since `start`. */
  #replace(start: number, replacement: readonly number[]): void {
    for (let at = this.#copied; at < start; at++) this.#rewritten.push(this.#view.getUint8(at));
    for (const byte of replacement) this.#rewritten.push(byte);
    this.#copied = this.#at;
  }

  #truncated(): Problem {
    return malformed(this.#bytes.length, "the data ends inside a value");
  }
}

function isUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && (bytes[at] ?? 0) < 0x80) at++;
  try {
    if (at < end) UTF8.decode(bytes.subarray(at, end));
    return true;
  } catch {
    return false;
  }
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
