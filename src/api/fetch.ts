import type { BodyFlow, BodySink, HostRequest, Raw } from "../exchange/host.js";
import { type Chunk, isStream, type Reply } from "../exchange/reply.js";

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

  constructor(
    request: Request,
    readonly raw: Raw,
    readonly remoteAddress: string | undefined,
    readonly parsedBody: HostRequest["parsedBody"],
  ) {
    const { url } = request;
    const fragment = url.indexOf("#");
    this.method = request.method.toUpperCase();
    this.target = url.slice(url.indexOf("/", "https://".length), fragment === -1 ? undefined : fragment);
    this.#request = request;
  }

  get scheme(): "http" | "https" {
    return this.#request.url.startsWith("https:") ? "https" : "http";
  }

  header(name: string): string | undefined {
    return this.#request.headers.get(name) ?? (name === "host" ? new URL(this.#request.url).host : undefined);
  }

  readBody(sink: BodySink): BodyFlow {
    if (this.#request.bodyUsed) throw new Error("The request's body was read before Zornica got it. Pass on a clone.");
    return pump(this.#request.body, sink);
  }

  onAbort(listener: () => void): void {
    const { signal } = this.#request;
    if (signal.aborted) listener();
    else signal.addEventListener("abort", listener, { once: true });
  }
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

/**
 * A reply as a web `Response`. A stream is read only as fast as the response is, and ends when it is cancelled.
 *
 * @example
 * return toResponse(await attachment.handle(request));
 */
export function toResponse({ status, headers, body }: Reply): Response {
  const content = isStream(body) ? toReadable(body) : body;
  return new Response(content as BodyInit | undefined, { status, headers: [...headers] });
}

function toReadable(chunks: AsyncIterable<Chunk>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const encoder = new TextEncoder();
  let cancelled = false;
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await iterator.next();
        if (cancelled) return;
        if (done) controller.close();
        else controller.enqueue(typeof value === "string" ? encoder.encode(value) : value);
      },
      async cancel() {
        cancelled = true;
        await iterator.return?.();
      },
    },
    { highWaterMark: 0 },
  );
}
