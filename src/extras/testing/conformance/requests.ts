export const JSON_TYPE = "application/json";

/** A POST. Text goes as bytes, so that `fetch` adds no Content-Type of its own. */
export function post(body: BodyInit | Uint8Array, type?: string, headers: Record<string, string> = {}): RequestInit {
  return {
    method: "POST",
    body: (typeof body === "string" ? utf8(body) : body) as BodyInit,
    headers: type === undefined ? headers : { "content-type": type, ...headers },
  };
}

export function postJson(value: unknown, headers?: Record<string, string>): RequestInit {
  return post(JSON.stringify(value), JSON_TYPE, headers);
}

export function utf8(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(text);
}

/** A body with no Content-Length. At a promise it waits. */
export function streamOf(...steps: (string | Uint8Array | Promise<unknown>)[]): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      while (steps[0] instanceof Promise) await steps.shift();
      const step = steps.shift() as string | Uint8Array | undefined;
      if (step === undefined) controller.close();
      else controller.enqueue(typeof step === "string" ? utf8(step) : step);
    },
  });
}

export async function compress(text: string, coding: "gzip" | "deflate"): Promise<Uint8Array> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream(coding));
  return new Uint8Array(await new Response(packed).arrayBuffer());
}

/** A promise with its resolver, so that a case can wait until its handler has reached some point. */
export function latch<Value = void>(): { readonly reached: Promise<Value>; readonly reach: (value: Value) => void } {
  let reach: (value: Value) => void = () => {};
  const reached = new Promise<Value>((resolve) => {
    reach = resolve;
  });
  return { reached, reach };
}

export function never(): Promise<void> {
  return latch().reached;
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

export function aborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => (signal.aborted ? resolve(0) : signal.addEventListener("abort", resolve)));
}

/** Gives a function that reads on until the text so far holds `mark`, and gives that text. */
export function readerOf(response: Response): ((mark: string) => Promise<string>) & { cancel(): void } {
  const reader = (response.body as ReadableStream<Uint8Array>).getReader();
  const decoder = new TextDecoder();
  let text = "";
  const readUntil = async (mark: string): Promise<string> => {
    while (!text.includes(mark)) {
      const { done, value } = await reader.read();
      if (done) throw new Error(`Expected the stream to hold ${JSON.stringify(mark)}, but it ended after: ${text}`);
      text += decoder.decode(value, { stream: true });
    }
    return text;
  };
  return Object.assign(readUntil, { cancel: () => void reader.cancel().catch(() => {}) });
}
