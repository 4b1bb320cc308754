import type { ServerResponse } from "node:http";
import type { Reply } from "../../src/index.js";
import { isClosed, type NodeRequest, type NodeResponse } from "./request.js";

type Chunk = string | Uint8Array;

/** How long a client that is still sending gets to notice the reply before its connection is closed. */
const LINGER_MS = 2000;
/** An unread body up to this size is cheaper to discard than a new connection is to open. */
const SMALL_BODY_BYTES = 64 * 1024;

/**
 * Sends a reply on Node's response. Headers that the host has set stay, unless the reply has the same ones.
 *
 * @example
 * writeReply(await attachment.handle(fromNodeRequest(req, res)), req, res);
 */
export function writeReply({ status, headers, body }: Reply, req: NodeRequest, response: NodeResponse): void {
  // The two kinds of response differ only where this file tells them apart.
  const res = response as ServerResponse;
  const whole = typeof body === "string" || body instanceof Uint8Array || body === undefined;
  if (whole && req.method !== "HEAD" && status !== 204 && status !== 304) {
    headers.delete("content-length");
    headers.lines.push("content-length", body === undefined ? "0" : String(Buffer.byteLength(body)));
  }
  const abandon = whole && leavesBodyUnread(req);
  if (abandon) headers.set("connection", "close");

  if (!res.headersSent && !isClosed(res)) writeHead(status, headers.lines, req, res);
  if (!whole) void writeStream(body, res);
  else if (abandon) linger(body, req, res);
  else if (body === undefined) res.end();
  else res.end(body);
}

function writeHead(status: number, lines: string[], req: NodeRequest, res: ServerResponse): void {
  // The fast path, where nothing has to be merged: Node then writes the list as it is.
  if (req.httpVersionMajor === 1 && res.getHeaderNames().length === 0) {
    res.writeHead(status, lines);
    return;
  }
  const own = new Set<string>();
  for (let at = 0; at < lines.length; at += 2) {
    const name = lines[at] as string;
    const value = lines[at + 1] as string;
    const earlier = own.has(name) || name === "set-cookie" || name === "vary" ? res.getHeader(name) : undefined;
    res.setHeader(name, earlier === undefined ? value : [...[earlier].flat().map(String), value]);
    own.add(name);
  }
  res.writeHead(status);
}

/** Node would read all the rest of such a body to keep the connection, however large or slow it is. */
function leavesBodyUnread(req: NodeRequest): boolean {
  if (req.complete || req.httpVersionMajor !== 1) return false;
  const { "content-length": length, "transfer-encoding": chunked } = req.headers;
  return chunked !== undefined || Number(length) > SMALL_BODY_BYTES || req.readableFlowing === false;
}

/** Closing a socket with unread bytes resets it, which can destroy the reply before the client has read it. */
function linger(body: Chunk | undefined, req: NodeRequest, res: ServerResponse): void {
  if (body === undefined) res.flushHeaders();
  else res.write(body);
  const end = (): void => {
    clearTimeout(timer);
    res.end();
  };
  const timer = setTimeout(end, LINGER_MS);
  res.once("close", end);
  (req as NodeJS.ReadableStream).once("end", end).resume();
}

async function writeStream(body: AsyncIterable<Chunk>, res: ServerResponse): Promise<void> {
  const iterator = body[Symbol.asyncIterator]();
  let drained: (() => void) | undefined;
  const stop = (): void => {
    drained?.();
    void iterator.return?.();
  };
  if (isClosed(res)) return stop();
  res.on("drain", () => drained?.()).once("close", stop);
  res.flushHeaders?.();

  try {
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      if (res.write(next.value) || isClosed(res)) continue;
      await new Promise<void>((resolve) => {
        drained = resolve;
      });
    }
    res.end();
  } catch {
    // The core has reported the failure. What was written goes out, and then the missing end tells the client.
    if ("stream" in res) res.destroy(new Error("The response failed."));
    else if (res.socket === null) res.destroy();
    else res.socket.destroySoon();
  }
}
