import type { Awaitable } from "../../base/step.js";
import { startTimer } from "../../base/timer.js";
import type { BodyFlow, BodySink, HostRequest } from "../../http/host.js";
import { Problem, problem } from "../../http/problem.js";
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

/**
 * Reads a whole body, within a size and a time; `limit` is the size that the client is told. Where the host holds all
 * of it already there is no timer, and no promise unless it fails.
 */
export function readWhole(
  request: HostRequest,
  maxBytes: number,
  timeoutMs: number,
  limit = maxBytes,
): Awaitable<Uint8Array> {
  return new Collector(maxBytes, limit).read(request, timeoutMs);
}

class Collector implements BodySink {
  readonly whole = true;
  readonly #bytes = new ByteList();
  #outcome: Uint8Array | Problem | undefined;
  #onOutcome: (() => void) | undefined;

  constructor(
    private readonly maxBytes: number,
    private readonly limit: number,
  ) {}

  read(request: HostRequest, timeoutMs: number): Awaitable<Uint8Array> {
    const flow = request.readBody(this);
    if (this.#outcome instanceof Uint8Array) return this.#outcome;

    return new Promise((resolve, reject) => {
      const timer = startTimer(() => this.#settle(tooSlow(timeoutMs)), timeoutMs);
      this.#onOutcome = () => {
        clearTimeout(timer);
        if (!(this.#outcome instanceof Problem)) return resolve(this.#outcome as Uint8Array);
        flow.stop();
        reject(this.#outcome);
      };
      if (this.#outcome !== undefined) this.#onOutcome();
    });
  }

  data(chunk: Uint8Array): void {
    if (this.#outcome !== undefined) return;
    this.#bytes.add(chunk);
    if (this.#bytes.size > this.maxBytes) this.#settle(tooLarge(this.limit));
  }

  end(): void {
    if (this.#outcome === undefined) this.#settle(this.#bytes.whole());
  }

  error(cause: unknown): void {
    this.#settle(cutShort(cause));
  }

  #settle(outcome: Uint8Array | Problem): void {
    if (this.#outcome !== undefined) return;
    this.#outcome = outcome;
    this.#onOutcome?.();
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
