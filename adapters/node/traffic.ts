import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { type AsyncContext, captureContext } from "../../src/base/async-context.js";
import { onClose } from "../../src/http/node-response.js";
import { isStream } from "../../src/http/reply.js";
import { type Attachment, type HostRequest, Reply } from "../../src/index.js";
import { Batch } from "./batch.js";
import { send } from "./reply.js";

interface Connection {
  /** How many requests have arrived on the connection. */
  requests: number;
  /** How many of them are with a handler, or have a reply that is still streaming. */
  open: number;
  /** `Connection: close` has been sent, so no later request on it may run (RFC 9112, section 9.6). */
  dismissed: boolean;
  /** The connection's byte count when it was last found idle. */
  idleAt: number;
}

interface Job {
  readonly request: HostRequest;
  readonly req: IncomingMessage;
  readonly res: ServerResponse;
  readonly connection: Connection;
  /** The request's position on its connection, from 1. */
  readonly place: number;
  /** Where the request arrived. Its reply may be written while another request is the one being handled. */
  readonly context: AsyncContext;
  reply: Reply | undefined;
}

/**
 * Answers requests, and knows enough about them to wind down without losing one. A request costs one lookup and a few
 * counts; only a streamed reply or an unread body gets a listener.
 */
export class Traffic {
  readonly #attachment: Attachment;
  readonly #discardMs: number;
  readonly #connections = new Map<Socket, Connection>();
  readonly #batch = new Batch<Job>(
    (job) => this.#handle(job),
    (job) => job.context.runInAsyncScope(() => this.#send(job)),
  );
  readonly #eventStreams = new Set<AsyncIterator<unknown>>();
  /** Counted apart from the connections, since a handler may outlive its client. */
  #unanswered = 0;
  #accepted = 0;
  #held: Job[] | undefined;
  #closing = false;

  /** `discardMs` is how long a client may go on sending a body after its reply. */
  constructor(attachment: Attachment, discardMs: number) {
    this.#attachment = attachment;
    this.#discardMs = discardMs;
  }

  /** How many connections there have been. */
  get accepted(): number {
    return this.#accepted;
  }

  get finished(): boolean {
    return this.#connections.size === 0 && this.#unanswered === 0;
  }

  add(socket: Socket): Connection {
    const connection = { requests: 0, open: 0, dismissed: false, idleAt: -1 };
    this.#accepted++;
    this.#connections.set(socket, connection);
    socket.once("close", () => this.#connections.delete(socket));
    return connection;
  }

  answer(request: HostRequest, req: IncomingMessage, res: ServerResponse): void {
    // Not every runtime's node:http announces its connections.
    const connection = this.#connections.get(req.socket) ?? this.add(req.socket);
    if (connection.dismissed) return;
    connection.open++;
    this.#unanswered++;
    const place = ++connection.requests;
    const job = { request, req, res, connection, place, context: captureContext(), reply: undefined };
    if (this.#held === undefined) this.#batch.add(job);
    else this.#held.push(job);
  }

  #handle(job: Job): void {
    const reply = this.#attachment.handle(job.request);
    if (reply instanceof Reply) this.#accept(reply, job);
    else void reply.then((ready) => this.#accept(ready, job));
  }

  #accept(reply: Reply, job: Job): void {
    job.reply = reply;
    this.#batch.answered(job);
  }

  #send(job: Job): void {
    const { req, res, connection, place } = job;
    const reply = job.reply as Reply;
    connection.open--;
    this.#unanswered--;
    // Closing after any reply but the last would lose those of the requests that were pipelined behind it.
    if (this.#closing && place === connection.requests) {
      reply.headers.set("connection", "close");
      connection.dismissed = true;
    }
    if (isStream(reply.body)) this.#watchStream(reply, reply.body, res, connection);
    if (!req.complete && (req.headers["content-length"] ?? req.headers["transfer-encoding"]) !== undefined) {
      res.once("finish", () => this.#limitDiscarding(req));
    }
    send(reply, req, res, true);
  }

  /** Closes a connection that goes on sending a body after its reply. Otherwise a trickle could hold it for ever. */
  #limitDiscarding(req: IncomingMessage): void {
    if (req.complete) return;
    const timer = setTimeout(() => req.complete || req.destroy(), this.#discardMs).unref();
    req.once("close", () => clearTimeout(timer));
  }

  #watchStream(reply: Reply, body: AsyncIterable<string | Uint8Array>, res: ServerResponse, to: Connection): void {
    const iterator = body[Symbol.asyncIterator]();
    reply.body = { [Symbol.asyncIterator]: () => iterator };
    to.open++;
    // Only event streams end at shutdown. Any other stream is one result, and must not look complete before it is.
    if (/^text\/event-stream\b/i.test(reply.headers.get("content-type") ?? "")) {
      if (this.#closing) void iterator.return?.();
      else this.#eventStreams.add(iterator);
    }
    onClose(res, () => {
      to.open--;
      this.#eventStreams.delete(iterator);
    });
  }

  /** Keeps new requests waiting until {@link windDown}. */
  hold(): void {
    this.#held = [];
  }

  /** Ends the event streams. From now on each reply is its connection's last. */
  windDown(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    this.#closing = true;
    for (const stream of this.#eventStreams) void stream.return?.();
    for (const job of held) job.context.runInAsyncScope(() => this.#batch.add(job));
  }

  /** Closes the connections that were idle at the last call too, and have carried nothing since. */
  closeIdle(): void {
    for (const [socket, connection] of this.#connections) {
      const idle = connection.open === 0 && !socket.writableLength;
      const carried = idle ? (socket.bytesRead ?? 0) + (socket.bytesWritten ?? 0) : -1;
      if (idle && carried === connection.idleAt) socket.destroy();
      connection.idleAt = carried;
    }
  }

  /** Closes every connection, and gives the number of requests that this leaves unfinished. */
  cut(): number {
    let unfinished = 0;
    for (const [socket, { open }] of this.#connections) {
      unfinished += open || (socket.writableLength > 0 ? 1 : 0);
      socket.destroy();
    }
    return Math.max(unfinished, this.#unanswered);
  }
}
