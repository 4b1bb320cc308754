import { Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import { dropReply, superviseHostWrite, timeHostWrite } from "../src/http/delivery.js";
import { isPipedInto } from "../src/http/node-exposure.js";
import { CONNECTION_HEADERS, cut, isClosed, onClose } from "../src/http/node-response.js";
import { type Delivery, deliveryOf, discard, isStream } from "../src/http/reply.js";
import type { Reply } from "../src/index.js";
import { leavesBodyUnread, linger, stopUploadAfterReply } from "./node/unread-body.js";

/** Set on Fastify's reply while it sends ours, so that a failing hook can reach `onError`. A WeakMap costs far more. */
const DELIVERY = Symbol("zornica.delivery");
type Sending = FastifyReply & { [DELIVERY]?: Delivery };

export function reportHookFailure(error: unknown, reply: Sending): void {
  reply[DELIVERY]?.report(error);
}

/** Gives the function that sends the API's reply. It goes through Fastify's own, so that the onSend hooks run. */
export function senderTo(reply: FastifyReply): (answer: Reply) => void {
  // `reply.sent` stays false while onSend hooks run, and a second `send` in that time would end the process.
  let answered = false;
  const { send } = reply;
  // By way of a variable: V8 puts a function that is assigned straight to a property in its old space. That would keep
  // the whole request alive through young collections, at a quarter of the throughput.
  const noteAndSend: typeof send = (...payload) => {
    answered = true;
    return send.apply(reply, payload);
  };
  reply.send = noteAndSend;

  return (answer) => {
    const delivery = deliveryOf(answer);
    try {
      const isEnding = answered || reply.sent;
      if (isEnding || reply.raw.headersSent || isPipedInto(reply.raw)) dropReply(answer, reply.raw, isEnding);
      else hand(answer, reply, delivery);
      if (reply.request.raw.httpVersionMajor === 2) stopUploadAfterReply(reply.request.raw);
    } catch (error) {
      discard(answer.body);
      delivery.report(error);
      cut(reply.raw, error);
    }
  };
}

function hand(answer: Reply, reply: Sending, delivery: Delivery): void {
  const { status, headers, body } = answer;
  superviseHostWrite(answer, reply.raw, delivery);
  if (reply.request.raw.httpVersionMajor === 2) for (const name of CONNECTION_HEADERS) reply.removeHeader(name);
  if (reply.hasHeader("vary")) headers.vary(String(reply.getHeader("vary")));
  for (const [name, value] of headers) reply.header(name, name === "set-cookie" ? value : headers.get(name));
  reply[DELIVERY] = delivery;
  reply.code(status).serializer(asItIs).send(toPayload(body, reply));
  timeHostWrite(answer, reply.raw, delivery);
}

/** With no serializer, Fastify would add a charset to the Content-Type of a string. An object is a hook's error. */
function asItIs(payload: unknown): string {
  return typeof payload === "string" ? payload : JSON.stringify(payload);
}

function toPayload(content: Reply["body"], reply: FastifyReply): string | Uint8Array | Readable | undefined {
  const { raw: res, request } = reply;
  if (isStream(content)) {
    // Fastify holds the headers back until the first chunk, which a quiet stream may never send.
    res.once("pipe", () => isClosed(res) || res.flushHeaders?.());
    const stream = Readable.from(content, { objectMode: false, highWaterMark: 1 });
    // An onSend hook may replace the stream or pipe it through another, and Fastify then never ends it.
    onClose(res, () => stream.destroy());
    // Behind a hook's pipe nobody else listens. And Fastify would reset an HTTP/2 stream as if it were complete.
    stream.once("error", (error) => cut(res, error));
    return stream;
  }
  if (!leavesBodyUnread(request.raw)) return content;

  reply.header("connection", "close");
  if (content === undefined) return undefined;
  reply.header("content-length", Buffer.byteLength(content));
  const thenLinger = async function* () {
    yield content;
    await linger(request.raw, res);
  };
  return Readable.from(thenLinger(), { objectMode: false });
}
