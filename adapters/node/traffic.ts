import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { type Attachment, type HostRequest, Reply } from "../../src/index.js";
import { writeReply } from "./reply.js";

interface Connection {
  /** How many requests it has brought. */
  requests: number;
  /** How many of them are with a handler, or have a reply that is still streaming. */
  open: number;
  /** How many of them wait for the end of this turn of the event loop. */
  deferred: number;
  /** It has been told that it will close, so nothing more that it brings may run (RFC 9112, section 9.6). */
  dismissed: boolean;
  /** The bytes that it had carried when it was last found idle. */
  idleAt: number;
}

/**
 * Answers requests, and knows enough about them to wind down without losing one. A request costs one lookup and a few
 * counts; only a streamed reply or an unread body gets a listener.
 */
export class Traffic {
  readonly #attachment: Attachment;
  readonly #discardMs: number;
  readonly #connections = new Map<Socket, Connection>();
  readonly #eventStreams = new Set<AsyncIterator<unknown>>();
  /** Counted apart from the connections, since a handler may outlive its client. */
  #handlers = 0;
  #accepted = 0;
  #held: (() => void)[] | undefined;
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
    return this.#connections.size === 0 && this.#handlers === 0;
  }

  add(socket: Socket): Connection {
    const connection = { requests: 0, open: 0, deferred: 0, dismissed: false, idleAt: -1 };
    this.#accepted++;
    this.#connections.set(socket, connection);
    socket.once("close", () => this.#connections.delete(socket));
    return connection;
  }

  answer(request: HostRequest, req: IncomingMessage, res: ServerResponse): void {
    // Not every runtime's node:http announces its connections.
    const connection = this.#connections.get(req.socket) ?? this.add(req.socket);
    if (connection.dismissed) return;
    const turn = ++connection.requests;
    if (this.#held !== undefined) this.#held.push(() => this.#handle(request, req, res, connection, turn));
    else if (req.headers["content-length"] === undefined && connection.deferred === 0) {
      this.#handle(request, req, res, connection, turn);
    } else {
      // Node announces a request before it parses the body that came with it. By the end of the turn a small one is
      // all there, and is read with no listener, timer or promise. What is pipelined behind it keeps its place.
      connection.deferred++;
      setImmediate(() => {
        connection.deferred--;
        this.#handle(request, req, res, connection, turn);
      });
    }
  }

  #handle(request: HostRequest, req: IncomingMessage, res: ServerResponse, connection: Connection, turn: number): void {
    const reply = this.#attachment.handle(request);
    if (reply instanceof Reply) {
      this.#send(reply, req, res, connection, turn);
      return;
    }
    connection.open++;
    this.#handlers++;
    void reply.then((ready) => {
      connection.open--;
      this.#handlers--;
      this.#send(ready, req, res, connection, turn);
    });
  }

  #send(reply: Reply, req: IncomingMessage, res: ServerResponse, connection: Connection, turn: number): void {
    // Closing after any reply but the last would lose those of the requests that were pipelined behind it.
    if (this.#closing && turn === connection.requests) {
      reply.headers.set("connection", "close");
      connection.dismissed = true;
    }
    const { body } = reply;
    if (typeof body === "object" && !(body instanceof Uint8Array) && !res.destroyed) {
      this.#watchStream(reply, body, res, connection);
    }
    if (!req.complete && (req.headers["content-length"] ?? req.headers["transfer-encoding"]) !== undefined) {
      res.once("finish", () => this.#limitDiscarding(req));
    }
    writeReply(reply, req, res);
  }

  /** No operation's limits time a body that nobody reads, so a trickle of it could hold the connection for ever. */
  #limitDiscarding(req: IncomingMessage): void {
    if (req.complete) return;
    const timer = setTimeout(() => req.complete || req.destroy(), this.#discardMs).unref();
    req.once("close", () => clearTimeout(timer));
  }

  #watchStream(reply: Reply, body: AsyncIterable<string | Uint8Array>, res: ServerResponse, to: Connection): void {
    const iterator = body[Symbol.asyncIterator]();
    reply.body = { [Symbol.asyncIterator]: () => iterator };
    to.open++;
    res.once("close", () => {
      to.open--;
      this.#eventStreams.delete(iterator);
    });
    // Any other stream is one result, which must not look complete before it is.
    if (!/^text\/event-stream\b/i.test(reply.headers.get("content-type") ?? "")) return;
    if (this.#closing) void iterator.return?.();
    else this.#eventStreams.add(iterator);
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
    for (const handle of held) handle();
  }

  /** Closes the connections that were idle at the last call too, and have carried nothing since. */
  closeIdle(): void {
    for (const [socket, connection] of this.#connections) {
      const idle = connection.open + connection.deferred === 0 && !socket.writableLength;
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
    return Math.max(unfinished, this.#handlers);
  }
}
