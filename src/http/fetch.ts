import type { BodyFlow, BodySink, HostRequest, Raw } from "./host.js";
import { type Http2StreamLike, honoBindingsOf, http2StreamOf, onClose, watchIfQueued } from "./node-response.js";

const SMALL_BODY_BYTES = 64 * 1024;
const UNPACED: BodyFlow = { pause() {}, resume() {}, stop() {} };

/**
 * A web `Request` as the core reads it, for adapters of hosts that have one.
 *
 * @example
 * const reply = await attachment.handle(fromRequest(request, { fetch: { request, args: [] } }));
 */
export function fromRequest(
  request: Request,
  raw: Raw,
  host: Partial<Pick<HostRequest, "remoteAddress" | "parsedBody">> = {},
): HostRequest {
  return new WebRequest(request, raw, host.remoteAddress, host.parsedBody);
}

class WebRequest implements HostRequest {
  readonly method: string;
  readonly target: string;
  readonly #request: Request;
  #isAddressGone = false;

  constructor(
    request: Request,
    readonly raw: Raw,
    private address: string | undefined,
    readonly parsedBody: HostRequest["parsedBody"],
  ) {
    const { url } = request;
    const fragment = url.indexOf("#");
    this.method = request.method.toUpperCase();
    this.target = url.slice(url.indexOf("/", "https://".length), fragment === -1 ? undefined : fragment);
    this.#request = request;
    const res = honoBindingsOf(raw)?.outgoing;
    if (res !== undefined) watchIfQueued(res);
    else if (isDenoConnection(raw.fetch?.args[0])) this.#readWhileOpen();
  }

  /** Deno throws for headers and an address that are first read after the request has closed. */
  #readWhileOpen(): void {
    try {
      void this.#request.headers;
      void this.remoteAddress;
    } catch {
      // The client left while the host's middleware ran. Do not ask for its address again.
      this.#isAddressGone = true;
    }
  }

  get scheme(): "http" | "https" {
    return this.#request.url.startsWith("https:") ? "https" : "http";
  }

  get remoteAddress(): string | undefined {
    if (!this.#isAddressGone) this.address ??= peerAddress(this.raw.fetch);
    return this.address;
  }

  header(name: string): string | undefined {
    return this.#request.headers.get(name) ?? (name === "host" ? new URL(this.#request.url).host : undefined);
  }

  readBody(given: BodySink): BodyFlow {
    const res = honoBindingsOf(this.raw)?.outgoing;
    const sink = failingIfReset(given, res && http2StreamOf(res));
    const served = this.raw.fetch?.args[0] !== undefined;
    // The fast path, where a server has framed a small body: asking for `body` makes it build a stream.
    const atOnce =
      served &&
      sink.whole &&
      Number(this.header("content-length")) <= SMALL_BODY_BYTES &&
      this.header("transfer-encoding") === undefined;
    if (this.#request.bodyUsed || (!atOnce && this.#request.body?.locked)) {
      throw new Error("The request's body was read before Zornica got it. Read a clone of the request instead.");
    }
    if (atOnce) return readAtOnce(this.#request, sink);
    // A server fails the stream of a client that has left. In process, only the signal tells.
    if (!served) this.onAbort(() => sink.error(this.#request.signal.reason));
    return pump(this.#request.body, sink);
  }

  onAbort(listener: () => void): void {
    const res = honoBindingsOf(this.raw)?.outgoing;
    // Node's server aborts no signal for a client that left before it was asked, or for one of an HTTP/2 HEAD.
    if (res !== undefined) onClose(res, () => res.writableEnded || listener());
    const { signal } = this.#request;
    const completed = (this.raw.fetch?.args[0] as Connection | null | undefined)?.completed;
    const aborted = completed instanceof Promise ? () => unlessCompleted(completed, listener) : listener;
    if (signal.aborted) aborted();
    else signal.addEventListener("abort", aborted, { once: true });
  }
}

/** What runtimes pass after the request, as far as it tells of the connection. */
interface Connection {
  readonly completed?: unknown;
  readonly incoming?: { readonly socket?: { readonly remoteAddress?: unknown } };
  readonly remoteAddr?: { readonly hostname?: unknown };
  readonly requestIP?: unknown;
}

function isDenoConnection(info: unknown): boolean {
  return typeof info === "object" && info !== null && "completed" in info && "remoteAddr" in info;
}

/** A `Request` has no peer, but Bun, Deno and Hono's Node server each give it in a second argument. */
function peerAddress(call: Raw["fetch"]): string | undefined {
  const info = call?.args[0] as Connection | null | undefined;
  const address =
    typeof info?.requestIP === "function"
      ? info.requestIP(call?.request)?.address
      : (info?.remoteAddr?.hostname ?? info?.incoming?.socket?.remoteAddress);
  return typeof address === "string" ? address : undefined;
}

/** Deno also aborts the signal of a request that it has answered in full, and then resolves `completed`. */
function unlessCompleted(completed: Promise<unknown>, listener: () => void): void {
  const timer = setTimeout(listener);
  completed.then(
    () => clearTimeout(timer),
    () => {},
  );
}

/** Node ends the body of an HTTP/2 request as usual when its stream is reset halfway. */
function failingIfReset(sink: BodySink, stream: Http2StreamLike | undefined): BodySink {
  if (stream === undefined) return sink;
  return {
    whole: sink.whole,
    data: (chunk) => sink.data(chunk),
    end: () => (stream.aborted ? sink.error(undefined) : sink.end()),
    error: (cause) => sink.error(cause),
  };
}

function readAtOnce(request: Request, sink: BodySink): BodyFlow {
  request.arrayBuffer().then(
    (buffer) => {
      sink.data(new Uint8Array(buffer));
      sink.end();
    },
    (cause) => sink.error(cause),
  );
  return UNPACED;
}

function pump(body: ReadableStream<Uint8Array> | null, sink: BodySink): BodyFlow {
  const reader = body?.getReader();
  let state: "flowing" | "paused" | "stopped" = "flowing";
  let reading = false;

  const read = async (): Promise<void> => {
    reading = true;
    try {
      while (state === "flowing") {
        const next = await reader?.read();
        if (next?.done === false) sink.data(next.value);
        else {
          state = "stopped";
          sink.end();
        }
      }
    } catch (cause) {
      sink.error(cause);
    }
    reading = false;
  };
  void read();

  return {
    pause() {
      if (state === "flowing") state = "paused";
    },
    resume() {
      if (state === "paused") state = "flowing";
      if (!reading) void read();
    },
    // Cancelling the stream would make some runtimes drop the connection, and the reply with it.
    stop() {
      state = "stopped";
    },
  };
}
