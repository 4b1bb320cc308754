import { type Awaitable, whenReady } from "../base/step.js";
import { adopt, adoptResult } from "../exchange/adopt.js";
import type { Exchange } from "../exchange/exchange.js";
import { mergeHeader } from "../http/headers.js";
import { Problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import type { HeaderList, HeadersWriter } from "./headers.js";
import type { BodyWriter } from "./writers.js";

/** One of the responses that an operation declares. */
export interface DeclaredResponse {
  readonly status: number;
  readonly description: string;
  readonly headers: HeadersWriter | undefined;
  readonly body: BodyWriter | undefined;
  /** False where there is no body, or where its schema has a rule for a missing one. */
  readonly needsBody: boolean;
}

/** What the handler returned. A Response or a Reply throws, or it would be sent as data or dropped from a 204. */
export function resultOf({ result }: Exchange, mayBeReply: boolean): unknown {
  if (typeof result !== "object" || result === null) return result;
  if (result instanceof Problem) throw result;
  // Known by its tag, because naming `Response` makes Node load its whole fetch implementation.
  const isResponse = (result as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag] === "Response";
  if (!isResponse && (mayBeReply || !(result instanceof Reply))) return result;
  throw new TypeError(
    "A handler returns what its output declares, never a Response, and a Reply only for binary() or text().",
  );
}

/** Makes the reply from the parts that the handler returned. */
export function write(
  response: DeclaredResponse,
  body: unknown,
  headers: unknown,
  exchange: Exchange,
): Awaitable<Reply> {
  const writer = response.headers;
  if (writer === undefined) return writeBody(response, body, undefined, exchange);
  // A stream is opened first. From then on the exchange stops its producer, even if the headers are refused.
  if (response.body?.mediaTypes !== undefined) {
    const opened = writeBody(response, body, undefined, exchange);
    return whenReady(opened, headers, (reply) => whenReady(writer.encode(headers), reply, addHeaders));
  }
  return whenReady(writer.encode(headers), undefined, (list) =>
    whenReady(writeBody(response, body, list, exchange), undefined, (reply) => addHeaders(list, reply)),
  );
}

function writeBody(
  { status, body: writer }: DeclaredResponse,
  body: unknown,
  headers: HeaderList | undefined,
  exchange: Exchange,
): Awaitable<Reply> {
  if (writer === undefined) return adoptResult(new Reply(status), exchange);
  const contentType = headers?.find(isContentType)?.[1].toString() ?? exchange.headers?.get("content-type");
  return whenReady(
    writer.write(body, status, exchange, contentType),
    exchange,
    body instanceof Reply ? adopt : adoptResult,
  );
}

function isContentType([name]: HeaderList[number]): boolean {
  return name === "content-type";
}

function addHeaders(list: HeaderList, reply: Reply): Reply {
  for (const [name, value] of list) mergeHeader(reply.headers, name, value);
  return reply;
}
