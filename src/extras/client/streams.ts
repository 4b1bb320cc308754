import { ResponseError } from "./response-error.js";
import { membersOf } from "./values.js";

/** The items of NDJSON, or server-sent events. Leaving the loop closes the connection. */
export async function* readStream(response: Response, signal: AbortSignal, isEvents: boolean): AsyncGenerator<unknown> {
  const reader = (response.body as ReadableStream<Uint8Array>).getReader();
  const decoder = new TextDecoder();
  let partial = "";
  let fields: Record<string, string> = {};
  try {
    for (;;) {
      const { done, value } = await whole(reader.read(), response, signal);
      if (done) break;
      // Only the new text is searched, so a long line costs linear time.
      const lines = decoder.decode(value, { stream: true }).split("\n");
      lines[0] = partial + lines[0];
      partial = lines.pop() as string;

      for (const line of lines) {
        signal.throwIfAborted();
        if (!isEvents) {
          if (line.trim()) yield parse(line, response);
          continue;
        }
        const [, name, text = ""] = /^(\w+): ?([^\r]*)/.exec(line) ?? [];
        if (name) fields[name] = name === "data" && fields.data ? `${fields.data}\n${text}` : text;
        if (line.trim()) continue;
        const { event = "message", data, id, retry } = fields;
        fields = {};
        if (data) {
          yield {
            event,
            data: parse(data, response),
            ...(id !== undefined && { id }),
            ...(retry && { retry: +retry }),
          };
        }
      }
    }
    // A proxy may end the response cleanly although the server broke off.
    if (partial || membersOf(fields).length) throw new ResponseError("truncated", response);
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Tells the caller's own abort from a body that broke off. */
export function whole<T>(reading: Promise<T>, response: Response, signal: AbortSignal): Promise<T> {
  return reading.catch((cause) => {
    signal.throwIfAborted();
    throw new ResponseError("truncated", response, { cause });
  });
}

export function parse(text: string, response: Response): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new ResponseError("unreadable", response, { cause });
  }
}
