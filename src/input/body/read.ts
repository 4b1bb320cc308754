import type { BodyFlow, BodySink, HostRequest } from "../../exchange/host.js";
import { startTimer, type Timer } from "../../exchange/timer.js";
import { type Problem, problem } from "../../problems/problem.js";
import { ByteList } from "./byte-list.js";

export function tooLarge(limit: number): Problem {
  return problem(413, `The body is larger than ${limit} bytes.`);
}

function tooSlow(ms: number): Problem {
  return problem(408, `The body did not arrive within ${ms} ms.`);
}

function fellSilent(ms: number): Problem {
  return problem(408, `No more of the body arrived for ${ms} ms.`);
}

function cutShort(cause: unknown): Problem {
  return problem(400, "The body ended before it was complete.", { cause });
}

/** Reads a whole body, within a size and a time. `limit` is the size that the client is told. */
export function readWhole(
  request: HostRequest,
  maxBytes: number,
  timeoutMs: number,
  limit = maxBytes,
): Promise<Uint8Array> {
  return new Promise((resolve, reject) => new Collector(maxBytes, limit, resolve, reject).start(request, timeoutMs));
}

class Collector implements BodySink {
  readonly #bytes = new ByteList();
  #settled = false;
  #flow: BodyFlow | undefined;
  #timer: Timer;

  constructor(
    private readonly maxBytes: number,
    private readonly limit: number,
    private readonly resolve: (bytes: Uint8Array) => void,
    private readonly reject: (problem: Problem) => void,
  ) {}

  start(request: HostRequest, timeoutMs: number): void {
    // A host that holds the body already may deliver all of it before this call returns.
    this.#flow = request.readBody(this);
    if (!this.#settled) this.#timer = startTimer(() => this.#fail(tooSlow(timeoutMs)), timeoutMs);
    else if (this.#bytes.size > this.maxBytes) this.#flow.stop();
  }

  data(chunk: Uint8Array): void {
    if (this.#settled) return;
    this.#bytes.add(chunk);
    if (this.#bytes.size > this.maxBytes) this.#fail(tooLarge(this.limit));
  }

  end(): void {
    if (this.#settle()) this.resolve(this.#bytes.whole());
  }

  error(cause: unknown): void {
    this.#fail(cutShort(cause));
  }

  #fail(reason: Problem): void {
    if (!this.#settle()) return;
    this.#flow?.stop();
    this.reject(reason);
  }

  #settle(): boolean {
    if (this.#settled) return false;
    this.#settled = true;
    clearTimeout(this.#timer);
    return true;
  }
}

/** Reads a body at the pace of its consumer. The clock runs only while the consumer waits for the client. */
export async function* readChunks(request: HostRequest, silenceMs: number): AsyncGenerator<Uint8Array> {
  const queue: Uint8Array[] = [];
  let ending: Problem | "complete" | undefined;
  let wake: (() => void) | undefined;
  const endWith = (how: Problem | "complete"): void => {
    ending ??= how;
    wake?.();
  };
  let flow: BodyFlow | undefined;
  flow = request.readBody({
    data(chunk) {
      if (chunk.length === 0) return;
      queue.push(chunk);
      flow?.pause();
      wake?.();
    },
    end: () => endWith("complete"),
    error: (cause) => endWith(cutShort(cause)),
  });

  try {
    while (queue.length > 0 || ending !== "complete") {
      if (queue.length > 0) yield queue.shift() as Uint8Array;
      else if (ending !== undefined) throw ending;
      else {
        const timer = startTimer(() => endWith(fellSilent(silenceMs)), silenceMs);
        await new Promise<void>((resolve) => {
          wake = resolve;
          flow.resume();
        });
        clearTimeout(timer);
      }
    }
  } finally {
    if (ending !== "complete") flow.stop();
  }
}

/** Passes chunks on until they add up to more than `maxBytes`. `limit` is the figure that the client is told. */
export async function* bounded(
  chunks: AsyncIterable<Uint8Array>,
  maxBytes: number,
  limit = maxBytes,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(limit);
    yield chunk;
  }
}
