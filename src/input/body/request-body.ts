import type { HostRequest } from "../../exchange/host.js";
import type { Limits } from "../limits.js";
import { type Coding, compressedBound, decompress, readCoding } from "./content-encoding.js";
import { consumedByHost, rebuildBytes } from "./parsed-by-host.js";
import { bounded, concat, readChunks, readWhole, tooLarge } from "./read.js";

/** The bytes of one request, decompressed and held to the limits. They can be read whole many times, or streamed once. */
export class RequestBody {
  readonly #request: HostRequest;
  readonly #limits: Limits;
  #whole: Promise<Uint8Array> | undefined;
  #streamed = false;

  constructor(request: HostRequest, limits: Limits) {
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

  bytes(): Promise<Uint8Array> {
    if (this.#whole !== undefined) return this.#whole;
    const { bodyBytes, bodyTimeoutMs } = this.#limits;
    const coding = this.#admit();
    if (this.#request.parsedBody !== undefined) {
      this.#whole = Promise.resolve(rebuildBytes(this.#request, this.#limits));
    } else if (coding === undefined) {
      this.#whole = readWhole(this.#request, bodyBytes, bodyTimeoutMs);
    } else {
      this.#whole = this.#inflateWhole(coding);
    }
    return this.#whole;
  }

  async exactBytes(): Promise<Uint8Array> {
    if (this.rebuilt) throw consumedByHost();
    return this.bytes();
  }

  /** Throws at once for what the headers already show to be wrong, so that the handler does not start. */
  chunks(): AsyncIterable<Uint8Array> {
    if (this.#whole !== undefined || this.#request.parsedBody !== undefined) return once(this.bytes());
    const { bodyBytes, bodyTimeoutMs } = this.#limits;
    const coding = this.#admit();
    this.#streamed = true;
    const sent = readChunks(this.#request, bodyTimeoutMs);
    if (coding === undefined) return bounded(sent, bodyBytes);
    return bounded(decompress(bounded(sent, compressedBound(bodyBytes), bodyBytes), coding), bodyBytes);
  }

  /** Uses the body up, if it has to look. */
  async isEmpty(): Promise<boolean> {
    const length = this.#request.header("content-length");
    if (length !== undefined) return Number(length) === 0;
    for await (const chunk of this.chunks()) if (chunk.length > 0) return false;
    return true;
  }

  #admit(): Coding | undefined {
    if (this.#streamed) throw new Error("The body is read as a stream here, so its bytes cannot be had a second time.");
    const { bodyBytes } = this.#limits;
    const coding = readCoding(this.#request.header("content-encoding"));
    const announced = Number(this.#request.header("content-length"));
    if (announced > (coding === undefined ? bodyBytes : compressedBound(bodyBytes))) throw tooLarge(bodyBytes);
    return coding;
  }

  async #inflateWhole(coding: Coding): Promise<Uint8Array> {
    const { bodyBytes, bodyTimeoutMs } = this.#limits;
    const sent = readWhole(this.#request, compressedBound(bodyBytes), bodyTimeoutMs, bodyBytes);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of bounded(decompress(once(sent), coding), bodyBytes)) {
      chunks.push(chunk);
      size += chunk.length;
    }
    return concat(chunks, size);
  }
}

async function* once(bytes: Promise<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield await bytes;
}
