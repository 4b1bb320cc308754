// What every host on Node's http or http2 server needs done to its response. Hono's Node server is one, and reaches
// the core as a fetch handler, so the types are structural and nothing is imported from Node.
import { bindContext } from "../base/async-context.js";
import type { ReplyHeaders } from "./headers.js";
import type { Raw } from "./host.js";

export interface Emitter {
  on(event: string, listener: (error?: unknown) => void): unknown;
  once(event: string, listener: () => void): unknown;
  emit(event: string, ...args: unknown[]): unknown;
}

export interface SocketLike extends Emitter {
  readonly destroyed: boolean;
  readonly writableLength: number;
  readonly bytesWritten?: number;
}

type Callback = () => void;

export interface Http2StreamLike extends SocketLike {
  readonly aborted: boolean;
  readonly writableEnded: boolean;
  readonly writableNeedDrain: boolean;
  write(chunk: string | Uint8Array, encoding?: BufferEncoding | Callback, callback?: Callback): boolean;
  _writev?: unknown;
}

/** A `ServerResponse`, or an `Http2ServerResponse`, which is the one with a `stream`. */
export interface ResponseLike extends Emitter {
  readonly req?: { readonly httpVersionMajor?: number; readonly socket?: SocketLike | null | undefined };
  readonly socket?: SocketLike | null | undefined;
  readonly stream?: Http2StreamLike;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly headersSent: boolean;
  readonly writableFinished: boolean;
  readonly writableEnded: boolean;
  end(): unknown;
  writeHead(...args: never[]): unknown;
  destroy(error?: Error): unknown;
}

/** What Hono's Node server passes after the request. */
interface HonoBindings {
  readonly incoming?: Emitter & { readonly method?: string; readonly url?: string };
  readonly outgoing: ResponseLike;
}

/** Node's request and response, if the runtime is Hono's Node server. */
export function honoBindingsOf(raw: Raw | undefined): HonoBindings | undefined {
  const bindings = raw?.fetch?.args[0] as Partial<HonoBindings> | null | undefined;
  return typeof bindings?.outgoing?.writeHead === "function" ? (bindings as HonoBindings) : undefined;
}

/** Undefined on HTTP/1.1, where middleware may have put a function of its own under the same name. */
export function http2StreamOf(res: ResponseLike): Http2StreamLike | undefined {
  return res.req?.httpVersionMajor === 2 ? res.stream : undefined;
}

/** Ends a response so that the client cannot take it for complete. HTTP/2 needs the error for that. */
export function cut(res: ResponseLike, cause: unknown): void {
  res.destroy(http2StreamOf(res) && new Error("The response failed.", { cause }));
}

/** Whether nothing more can be sent. */
export function isClosed(res: ResponseLike): boolean {
  const stream = http2StreamOf(res);
  if (stream !== undefined) return stream.destroyed;
  return res.destroyed === true || (res.socket === null && res.req?.socket?.destroyed === true);
}

/** Calls `listener` when the response has been sent or its client has gone, at once if that has happened. */
export function onClose(res: ResponseLike, listener: () => void): void {
  if (isClosed(res)) listener();
  // An HTTP/2 response to HEAD does not pass on the "close" of its stream.
  else (http2StreamOf(res) ?? res).once("close", listener);
}

/** The pipelined responses of each connection that wait for an earlier one to be sent. */
const queues = new WeakMap<SocketLike, Set<ResponseLike>>();

/**
 * Makes up for two gaps in Node's handling of a response that waits in a pipeline. It emits no "close" when the
 * connection goes, so its stream would never end. And its events fire in the async context of the response before it.
 */
export function watchIfQueued(res: ResponseLike): void {
  const socket = res.socket === null ? res.req?.socket : undefined;
  if (!socket || socket.destroyed) return;
  const queue = queues.get(socket) ?? startQueue(socket);
  if (queue.has(res)) return;
  queue.add(res);
  res.once("socket", () => queue.delete(res));
  res.emit = bindContext(res.emit.bind(res));
}

/** One listener serves the whole queue, as Node warns of more than ten. */
function startQueue(socket: SocketLike): Set<ResponseLike> {
  const queue = new Set<ResponseLike>();
  queues.set(socket, queue);
  socket.once("close", () => {
    for (const res of queue) {
      if (res.closed) continue;
      res.destroy();
      res.emit("close");
    }
  });
  return queue;
}

/** RFC 9113, section 8.2.2, forbids these in HTTP/2, and Node throws for them. */
export const CONNECTION_HEADERS: readonly string[] = [
  ...["connection", "keep-alive", "proxy-connection", "transfer-encoding", "upgrade", "http2-settings", "te"],
];

/** Drops connection headers. Joins repeated lines, since Node's HTTP/2 throws for a second `ETag` and its kin. */
export function fitToHttp2(headers: ReplyHeaders): void {
  const seen = new Set<string>();
  for (const [name] of [...headers]) {
    if (CONNECTION_HEADERS.includes(name)) headers.delete(name);
    else if (seen.has(name) && name !== "set-cookie") headers.set(name, headers.get(name) as string);
    seen.add(name);
  }
}
