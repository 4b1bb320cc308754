import type { Awaitable } from "../../base/step.js";
import type { Bytes } from "../../base/types.js";
import type { HostRequest } from "../../http/host.js";
import type { Limits } from "../../http/limits.js";
import { ByteList } from "./byte-list.js";
import { type Coding, compressedBound, decompress, readCoding } from "./content-encoding.js";
import { consumedByHost, rebuildBytes } from "./parsed-by-host.js";
import { bounded, readChunks, readWhole, tooLarge } from "./read.js";

/** The bytes of one request, decompressed and held to the limits. They can be read whole many times, or streamed once. */
export class RequestBody {
  readonly #request: HostRequest;
  readonly #limits: Limits;
  #whole: Awaitable<Uint8Array> | undefined;
  #streamed = false;
  #closed: boolean;

  constructor(request: HostRequest, limits: Limits, closed: boolean) {
    this.#closed = closed;
    this.#request = request;
    this.#limits = limits;
  }

  /** Whether the host has parsed the body, so that {@link bytes} are an equivalent in UTF-8, not the original. */
  get rebuilt(): boolean {
    const parsed = this.#request.parsedBody;
    return parsed !== undefined && !(parsed.value instanceof Uint8Array);
  }

  get parsedAsText(): boolean {
    return typeof this.#request.parsedBody?.value === "string";
  }

  bytes(): Awaitable<Uint8Array> {
    if (this.#whole !== undefined) return this.#whole;
    const { bodyBytes, bodyTimeoutMs } = this.#limits;
    const coding = this.#admit();
    if (this.#request.parsedBody !== undefined) {
      this.#whole = rebuildBytes(this.#request, this.#limits);
    } else if (coding === undefined) {
      this.#whole = readWhole(this.#request, bodyBytes, bodyTimeoutMs);
    } else {
      this.#whole = this.#inflateWhole(coding);
    }
    return this.#whole;
  }

  /** For user code: a plain `Uint8Array` that is all of its buffer, whatever the host hands over. */
  async exactBytes(): Promise<Bytes> {
    if (this.rebuilt) throw consumedByHost();
    const bytes = await this.bytes();
    return bytes.byteLength === bytes.buffer.byteLength
      ? new Uint8Array(bytes.buffer as ArrayBuffer)
      : new Uint8Array(bytes);
  }

  /**
   * Throws at once for what the headers already show to be wrong, so that the handler does not start. Nothing is read
   * before the first chunk is asked for, and until then the body can still be had whole.
   */
  chunks(): AsyncIterable<Uint8Array> {
    if (this.#whole === undefined) this.#admit();
    return { [Symbol.asyncIterator]: () => this.#stream() };
  }

  /** Uses the body up, if it has to look and there is one. */
  async isEmpty(): Promise<boolean> {
    const length = this.#request.header("content-length");
    if (length !== undefined) return Number(length) === 0;
    for await (const chunk of this.chunks()) if (chunk.length > 0) return false;
    this.#whole ??= new Uint8Array();
    return true;
  }

  /**
   * Called once the reply is sent. The host may now discard unread bytes, so a later read must fail, not see no body.
   */
  close(): void {
    this.#closed = true;
  }

  async *#stream(): AsyncGenerator<Uint8Array> {
    if (this.#whole !== undefined || this.#request.parsedBody !== undefined) return yield await this.bytes();
    const { bodyBytes, bodyTimeoutMs } = this.#limits;
    const coding = this.#admit();
    this.#streamed = true;
    const sent = readChunks(this.#request, bodyTimeoutMs);
    if (coding === undefined) yield* bounded(sent, bodyBytes);
    else yield* bounded(decompress(bounded(sent, compressedBound(bodyBytes), bodyBytes), coding), bodyBytes);
  }

  #admit(): Coding | undefined {
    if (this.#streamed) throw new Error("The body has been read as a stream. Call ctx.bytes() before you iterate it.");
    if (this.#closed) {
      throw new DOMException("The reply has been sent, so the body is gone. Read it before you answer.", "AbortError");
    }
    const { bodyBytes } = this.#limits;
    const coding = readCoding(this.#request.header("content-encoding"));
    const announced = Number(this.#request.header("content-length"));
    if (announced > (coding === undefined ? bodyBytes : compressedBound(bodyBytes))) throw tooLarge(bodyBytes);
    return coding;
  }

  async #inflateWhole(coding: Coding): Promise<Uint8Array> {
    const { bodyBytes, bodyTimeoutMs } = this.#limits;
    const sent = await readWhole(this.#request, compressedBound(bodyBytes), bodyTimeoutMs, bodyBytes);
    const inflated = new ByteList();
    for await (const chunk of bounded(decompress([sent], coding), bodyBytes)) inflated.add(chunk);
    return inflated.whole();
  }
}
