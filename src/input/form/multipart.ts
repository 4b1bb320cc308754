import { concat } from "../../base/concat.js";
import type { ContentType } from "../../http/content-type.js";
import { problem } from "../../http/problem.js";
import { tooManyFields } from "../text/escapes.js";
import { Finder } from "./bytes.js";
import { type PartHead, parsePartHead } from "./part-head.js";

export const END_OF_PART = "end";

/** A part is its head, then any number of pieces of content, then {@link END_OF_PART}. */
export type MultipartEvent = PartHead | Uint8Array | typeof END_OF_PART;

const MAX_HEADER_BYTES = 16 * 1024;
/** Spaces allowed after a boundary. Until the line ends it is held back, so it needs a bound. */
const MAX_PADDING = 256;
/** RFC 2046 allows 70 characters; some clients use more. */
const BOUNDARY = /^[ -~]{1,256}$/;
const [TAB, LF, CR, SPACE, DASH] = [0x09, 0x0a, 0x0d, 0x20, 0x2d];
const NOTHING = new Uint8Array(0);

/** What follows the text of a boundary: the offset of the next line, or else what the text turned out to be. */
type Suffix = number | "last" | "content" | "undecided";

/**
 * Splits a multipart body into events, the same wherever the chunks are cut. Content is passed on as views of the
 * chunks. Only a header block, or what may be the start of a boundary line, is ever held.
 */
export class MultipartParser {
  readonly #boundary: string;
  readonly #maxParts: number;
  readonly #header = new Uint8Array(MAX_HEADER_BYTES);
  #headerSize = 0;
  #state: "preamble" | "headers" | "content" | "epilogue" = "preamble";
  readonly #bareBoundary: Finder;
  #finder: Finder;
  #partIsEmpty = false;
  #held: Uint8Array = NOTHING;
  #parts = 0;

  constructor({ parameters: { boundary } }: ContentType, maxParts: number) {
    if (boundary === undefined) {
      throw problem(400, "The Content-Type has no boundary parameter. With FormData, let the client set that header.");
    }
    if (!BOUNDARY.test(boundary)) throw problem(400, "The multipart boundary must be 1 to 256 ASCII characters.");
    this.#boundary = boundary;
    this.#maxParts = maxParts;
    // The first boundary need not start a line: after a byte-order mark, that would lose the first part.
    this.#bareBoundary = new Finder(`--${boundary}`);
    this.#finder = this.#bareBoundary;
  }

  *push(chunk: Uint8Array): Generator<MultipartEvent, void> {
    const bytes = this.#held.length > 0 ? concat([this.#held, chunk]) : chunk;
    this.#held = NOTHING;
    let at = 0;
    while (at < bytes.length && this.#state !== "epilogue") {
      at = this.#state === "headers" ? yield* this.#readHeaders(bytes, at) : yield* this.#readContent(bytes, at);
    }
  }

  /** Throws unless the body was whole. */
  end(): void {
    if (this.#state === "epilogue") return;
    if (this.#state === "preamble") {
      throw problem(400, "The multipart body does not hold the boundary that the Content-Type names.");
    }
    throw problem(400, "The multipart body is cut short: it ends before its closing boundary.");
  }

  *#readHeaders(bytes: Uint8Array, from: number): Generator<MultipartEvent, number> {
    const header = this.#header;
    for (let at = from; at < bytes.length; at++) {
      const size = this.#headerSize++;
      if (size === MAX_HEADER_BYTES) {
        throw problem(400, `A part of the multipart body has more than ${MAX_HEADER_BYTES} bytes of headers.`);
      }
      header[size] = bytes[at] as number;
      if (bytes[at] !== LF) continue;
      const lineStart = header[size - 1] === CR ? size - 1 : size;
      if (lineStart > 0 && header[lineStart - 1] !== LF) continue;
      this.#headerSize = 0;
      this.#state = "content";
      this.#partIsEmpty = true;
      yield parsePartHead(header.subarray(0, lineStart));
      return at + 1;
    }
    return bytes.length;
  }

  *#readContent(bytes: Uint8Array, from: number): Generator<MultipartEvent, number> {
    const [found, suffix] = this.#findBoundary(bytes, from);
    const inPart = this.#state === "content";
    if (inPart && found > from) {
      this.#partIsEmpty = false;
      yield bytes.subarray(from, found);
    }
    if (suffix === "undecided") {
      // A copy, as the source may use its buffer again.
      this.#held = new Uint8Array(bytes.subarray(found));
      return bytes.length;
    }
    if (inPart) yield END_OF_PART;
    if (suffix === "last") {
      this.#state = "epilogue";
      return bytes.length;
    }
    if (++this.#parts > this.#maxParts) throw tooManyFields("form", this.#maxParts);
    // The first boundary line shows whether lines end in CRLF or, as an editor may have saved them, in LF alone.
    if (!inPart) this.#finder = new Finder(`${bytes[suffix - 2] === CR ? "\r" : ""}\n--${this.#boundary}`);
    this.#state = "headers";
    return suffix;
  }

  #findBoundary(bytes: Uint8Array, from: number): [found: number, suffix: Exclude<Suffix, "content">] {
    // RFC 2046 lets an empty part share one line break between the end of its headers and the next boundary.
    if (this.#partIsEmpty && this.#bareBoundary.startsAt(bytes, from)) {
      const suffix = suffixAt(bytes, from + this.#bareBoundary.length);
      if (suffix !== "content") return [from, suffix];
    }
    for (let found = this.#finder.find(bytes, from); ; found = this.#finder.find(bytes, found + 1)) {
      const suffix = suffixAt(bytes, found + this.#finder.length);
      if (suffix !== "content") return [found, suffix];
    }
  }
}

function suffixAt(bytes: Uint8Array, from: number): Suffix {
  let at = from;
  if (bytes[at] === DASH) return at + 1 === bytes.length ? "undecided" : bytes[at + 1] === DASH ? "last" : "content";
  while (at - from < MAX_PADDING && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
  if (bytes[at] === CR) at++;
  if (at >= bytes.length) return "undecided";
  return bytes[at] === LF ? at + 1 : "content";
}
