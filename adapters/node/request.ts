import { AsyncResource } from "node:async_hooks";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import type { Readable } from "node:stream";
import { useAsyncResource } from "../../src/base/async-context.js";
import { onClose, watchIfQueued } from "../../src/http/node-response.js";
import { escapeBytes } from "../../src/http/path.js";
import type { BodyFlow, BodySink, HostRequest, Raw } from "../../src/index.js";

useAsyncResource(AsyncResource);

export type NodeRequest = IncomingMessage | Http2ServerRequest;
export type NodeResponse = ServerResponse | Http2ServerResponse;

declare module "../../src/http/host.js" {
  interface Raw {
    /** Under `serve`, `listener`, Express and Fastify. */
    readonly node?: { readonly req: NodeRequest; readonly res: NodeResponse };
  }
}

/** What a host such as Express can supply in place of the values on Node's request. */
interface Overrides extends Partial<Pick<HostRequest, "target" | "parsedBody" | "raw">> {
  /** The client waits for `100 Continue`, which is then sent only if the body is wanted. */
  readonly awaitsContinue?: boolean;
  /** A stream that the host has put in place of the request's own. `decoded` if Content-Encoding is undone in it. */
  readonly body?: { readonly stream: Readable; readonly decoded: boolean } | undefined;
}

const NO_OVERRIDES: Overrides = {};
const CONSUMED = { value: undefined };
const ARRIVED: BodyFlow = { pause() {}, resume() {}, stop() {} };

/**
 * Node's request as the core reads it, for adapters of hosts that run on `node:http`.
 *
 * @example
 * writeReply(await attachment.handle(fromNodeRequest(req, res)), req, res);
 */
export function fromNodeRequest(req: NodeRequest, res: NodeResponse, overrides: Overrides = NO_OVERRIDES): HostRequest {
  return new IncomingRequest(req, res, overrides);
}

class IncomingRequest implements HostRequest {
  readonly method: string;
  readonly target: string;
  readonly parsedBody: HostRequest["parsedBody"];
  readonly remoteAddress: string | undefined;
  readonly #req: NodeRequest;
  readonly #res: NodeResponse;
  readonly #overrides: Overrides;

  constructor(req: NodeRequest, res: NodeResponse, overrides: Overrides) {
    this.method = req.method ?? "GET";
    this.target = escapeBytes(overrides.target ?? req.url ?? "/");
    this.parsedBody =
      overrides.parsedBody ?? (overrides.body === undefined && req.readableDidRead ? CONSUMED : undefined);
    this.#req = req;
    this.#res = res;
    this.#overrides = overrides;
    // Read now, because a socket that has closed no longer knows it.
    this.remoteAddress = req.socket?.remoteAddress;
    watchIfQueued(res);
  }

  get raw(): Raw {
    return { node: { req: this.#req, res: this.#res }, ...this.#overrides.raw };
  }

  get scheme(): "http" | "https" {
    return (this.#req.socket as { encrypted?: boolean } | undefined)?.encrypted ? "https" : "http";
  }

  header(name: string): string | undefined {
    if (this.#overrides.body?.decoded && (name === "content-encoding" || name === "content-length")) return undefined;
    const { headers } = this.#req;
    const value = headers[name] ?? (name === "host" ? headers[":authority"] : undefined);
    // The object has a prototype, so a name such as "constructor" finds something that is no header.
    return typeof value === "string" ? value : Array.isArray(value) ? value.join(", ") : undefined;
  }

  readBody(sink: BodySink): BodyFlow {
    if (this.#overrides.awaitsContinue) this.#res.writeContinue();
    const req = this.#req;
    const replacement = this.#overrides.body?.stream;
    if (replacement !== undefined || !req.complete || req.httpVersionMajor !== 1 || req.destroyed) {
      return new IncomingBody(replacement ?? req, req, sink);
    }
    // The fast path: the whole body is in the stream's buffer already.
    if (req.readableLength > 0) sink.data(req.read(req.readableLength));
    sink.end();
    return ARRIVED;
  }

  onAbort(listener: () => void): void {
    const res = this.#res;
    onClose(res, () => res.writableEnded || listener());
  }
}

class IncomingBody implements BodyFlow {
  readonly #stream: Readable;
  readonly #onData: (chunk: Uint8Array) => void;

  constructor(stream: Readable, req: NodeRequest, sink: BodySink) {
    this.#stream = stream;
    this.#onData = (chunk) => sink.data(chunk);
    // "close" follows a complete body too, and is the one event that every way of losing the client gives.
    const onClosed = (): void => {
      if (!stream.readableEnded) sink.error(stream.errored);
    };
    // An HTTP/2 request emits "end" also when its stream is reset halfway.
    const onEnd = (): void => (req.httpVersionMajor === 2 && req.aborted ? sink.error(undefined) : sink.end());
    if (stream.readableEnded) onEnd();
    else if (stream.destroyed) onClosed();
    else {
      stream
        .on("data", this.#onData)
        .on("end", onEnd)
        .on("error", (cause) => sink.error(cause))
        .on("close", onClosed)
        .resume();
    }
  }

  pause(): void {
    this.#stream.pause();
  }

  resume(): void {
    this.#stream.resume();
  }

  stop(): void {
    this.#stream.off("data", this.#onData).pause();
  }
}

/**
 * Calls `proceed` at the end of this turn of the event loop. By then a small body is all there, and is read with no
 * listener, timer or promise. A body that someone else has set flowing cannot wait, or its first chunks would be missed.
 */
export function afterArrival(req: NodeRequest, proceed: () => void): void {
  if (req.readableFlowing) proceed();
  else setImmediate(proceed);
}
