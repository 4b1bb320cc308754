import type { AnyCall } from "./call.js";
import { ResponseError } from "./response-error.js";
import { parse, readStream, whole } from "./streams.js";

/** On Node, a request that is collected stops following its signal, so each is kept for as long as its answer's body. */
const requests = new WeakMap<object, Request>();

export async function readResult(response: Response, request: Request, read: AnyCall["read"]): Promise<object> {
  requests.set(response.body ?? response, request);
  const { ok, status, headers } = response;
  const { signal } = request;
  const type = headers.get("content-type") ?? "";
  const isJson = /^[^;]*[/+]json\s*(;|$)/i.test(type);
  const result = (body?: unknown, problem?: object) => ({ ok, status, body, problem, headers, response });

  if (ok) {
    if (request.method === "HEAD") return result();
    if (read === "stream") return result(response.body ?? new Blob().stream());
    if (read) return result(await whole<unknown>(response[read](), response, signal));
    const isEvents = /^text\/event-stream/i.test(type);
    if (isEvents || /^application\/x-ndjson/i.test(type)) return result(readStream(response, signal, isEvents));
  }

  const text = await whole(response.text(), response, signal);
  if (ok) {
    if (isJson && response.body) return result(parse(text, response));
    // A login page with status 200 must not pass for the declared body.
    if (text) throw new ResponseError("unreadable", response);
    return result();
  }

  let body: unknown = text || undefined;
  try {
    if (isJson) body = parse(text, response);
  } catch {
    // An error body may be malformed. The caller still gets the status and the text.
  }
  const sent = /problem\+json/i.test(type) && typeof body === "object" && body;
  return result(body, { type: "about:blank", title: response.statusText || `HTTP ${status}`, status, ...sent });
}
