import type { ServerResponse } from "node:http";
import type { Reply } from "../../src/index.js";
import { isClosed, type NodeRequest, type NodeResponse } from "./request.js";
import { leavesBodyUnread, linger } from "./unread-body.js";

type Chunk = string | Uint8Array;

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
  const length = whole && body !== undefined ? Buffer.byteLength(body) : 0;
  if (whole && req.method !== "HEAD" && status !== 204 && status !== 304) {
    headers.delete("content-length");
    headers.lines.push("content-length", String(length));
  }
  const abandon = whole && leavesBodyUnread(req);
  if (abandon) headers.set("connection", "close");

  if (!res.headersSent && !isClosed(res)) writeHead(status, headers.lines, req, res);
  if (!whole) void writeStream(body, res);
  else if (abandon) writeAndLinger(body, req, res);
  else if (body === undefined) res.end();
  // Text with a byte per character is ASCII, which Latin-1 writes by a plain copy. Under the name "utf8", Node would
  // write the headers in that encoding too.
  else res.end(body, length === body.length ? "latin1" : "utf-8");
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

function writeAndLinger(body: Chunk | undefined, req: NodeRequest, res: ServerResponse): void {
  if (body === undefined) res.flushHeaders();
  else res.write(body);
  void linger(req, res).then(() => res.end());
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
      const hasRoom = res.write(next.value);
      // Express's `compression` adds this method, and without it would hold events back until its buffer fills.
      (res as { flush?: () => void }).flush?.();
      if (hasRoom || isClosed(res)) continue;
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
