import { ServerResponse } from "node:http";
import { dropReply } from "../../src/http/delivery.js";
import { isPipedInto } from "../../src/http/node-exposure.js";
import { CONNECTION_HEADERS, cut, fitToHttp2, http2StreamOf, isClosed } from "../../src/http/node-response.js";
import { type Chunk, type Delivery, deliveryOf, discard, isStream } from "../../src/http/reply.js";
import { dropIfStalled, writeInFrames } from "../../src/http/stall.js";
import type { Reply } from "../../src/index.js";
import { writeStream } from "./reply-stream.js";
import type { NodeRequest, NodeResponse } from "./request.js";
import { leavesBodyUnread, linger, stopUploadAfterReply } from "./unread-body.js";

const { writeHead: NODE_WRITE_HEAD, end: NODE_END } = ServerResponse.prototype;
const FAILURE = '{"title":"Internal Server Error","status":500,"detail":"The server could not send its response."}';

/**
 * Sends a reply on Node's response. Headers that the host has set stay, unless the reply has the same ones. It never
 * throws: a failure ends this one request, and goes to `onError`.
 *
 * @example
 * writeReply(await attachment.handle(fromNodeRequest(req, res)), req, res);
 */
export function writeReply(reply: Reply, req: NodeRequest, res: NodeResponse): void {
  send(reply, req, res, false);
}

/** `alone` means that no host's middleware will read the headers back, which allows a faster way to write them. */
export function send(reply: Reply, req: NodeRequest, response: NodeResponse, alone: boolean): void {
  // The two kinds of response differ only where this file tells them apart.
  const res = response as ServerResponse;
  try {
    if (isPipedInto(res) || (res.headersSent && !canFollowSentHead(reply, res))) dropReply(reply, res);
    else write(reply, req, res, alone);
    if (req.httpVersionMajor === 2) stopUploadAfterReply(req);
    if (!res.writableFinished) dropIfStalled(res, deliveryOf(reply));
  } catch (error) {
    discard(reply.body);
    fail(error, req, res, deliveryOf(reply));
  }
}

/**
 * Host middleware may have flushed the head early. A body must not follow a head with another kind of status, or one
 * that states a length: that is a whole answer, whose end middleware such as express-session is holding back.
 */
function canFollowSentHead({ status }: Reply, res: ServerResponse): boolean {
  const fits = status === res.statusCode || (status < 400 && res.statusCode < 300);
  return fits && !res.writableEnded && !res.hasHeader("content-length");
}

function write(reply: Reply, req: NodeRequest, res: ServerResponse, alone: boolean): void {
  const { status, headers, body } = reply;
  const streamed = isStream(body);
  const length = streamed || body === undefined ? 0 : Buffer.byteLength(body);
  if (!streamed && req.method !== "HEAD" && status !== 204 && status !== 304) {
    headers.delete("content-length");
    headers.lines.push("content-length", String(length));
  }
  const abandon = !streamed && leavesBodyUnread(req);
  if (abandon) headers.set("connection", "close");

  if (!res.headersSent) {
    const untouched = alone && res.writeHead === NODE_WRITE_HEAD && res.end === NODE_END;
    if (untouched && res.getHeaderNames().length === 0) res.writeHead(status, headers.lines);
    else setHead(reply, req, res);
  }
  const stream = req.httpVersionMajor === 2 ? http2StreamOf(res) : undefined;
  if (stream !== undefined) writeInFrames(stream);
  if (streamed) {
    writeStream(body, res).catch((error) => fail(error, req, res, deliveryOf(reply)));
  } else if (abandon) {
    writeAndLinger(body, req, res).catch((error) => fail(error, req, res, deliveryOf(reply)));
  } else if (body === undefined) res.end();
  // Text with a byte per character is ASCII, which Latin-1 writes by a plain copy. Under the name "utf8", Node would
  // write the headers in that encoding too.
  else res.end(body, length === body.length ? "latin1" : "utf-8");
}

/** Sets the head as a host's own route does, and leaves it unsent, so that middleware can read it and add to it. */
function setHead({ status, headers }: Reply, req: NodeRequest, res: ServerResponse): void {
  if (req.httpVersionMajor === 2) {
    fitToHttp2(headers);
    for (const name of CONNECTION_HEADERS) res.removeHeader(name);
  }
  const { lines } = headers;
  const own: string[] = [];
  for (let at = 0; at < lines.length; at += 2) {
    const [name, value] = [lines[at] as string, lines[at + 1] as string];
    const earlier = name === "set-cookie" || name === "vary" || own.includes(name) ? res.getHeader(name) : undefined;
    res.setHeader(name, earlier === undefined ? value : [...[earlier].flat().map(String), value]);
    own.push(name);
  }
  res.statusCode = status;
  // Node garbles Latin-1 in this one header if the head is first written by `end`.
  if (own.includes("content-disposition") && /[^ -~]/.test(headers.get("content-disposition") ?? ""))
    res.writeHead(status);
}

async function writeAndLinger(body: Chunk | undefined, req: NodeRequest, res: ServerResponse): Promise<void> {
  if (body === undefined) res.flushHeaders();
  else res.write(body);
  await linger(req, res);
  res.end();
}

/** Sends a bare 500 if nothing has gone out yet, since closing the connection would cost the requests behind this. */
function fail(error: unknown, req: NodeRequest, res: ServerResponse, delivery: Delivery): void {
  delivery.report(error);
  if (res.writableEnded || isClosed(res)) return;
  try {
    for (const name of res.getHeaderNames()) res.removeHeader(name);
    // Node's own methods, because a hook on this response is the likely cause.
    const node: ServerResponse = Object.getPrototypeOf(res);
    if (req.httpVersionMajor === 1) res.statusMessage = "";
    res.write = node.write;
    node.writeHead.call(res, 500, { "content-type": "application/problem+json", "content-length": FAILURE.length });
    node.end.call(res, req.method === "HEAD" ? undefined : FAILURE, "latin1");
  } catch {
    cut(res, error);
  }
}
