import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";

export const HOST = "127.0.0.1";
const TIME_LIMIT_MS = 120_000;

/** Sends a request whose body is text, bytes or an iterable of chunks, and gives the response unread. */
export async function open(port, { method = "GET", path, headers, body }) {
  const outgoing = request({ host: HOST, port, method, path, headers, signal: AbortSignal.timeout(TIME_LIMIT_MS) });
  const sent = body?.next ? pipeline(body, outgoing) : outgoing.end(body);
  const [[response]] = await Promise.all([once(outgoing, "response"), sent]);
  return response;
}

export async function send(port, message) {
  const response = await open(port, message);
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

/** Like `send`, but any status other than `status` throws. */
export async function sendExpecting(status, port, message) {
  const answer = await send(port, message);
  if (answer.status === status) return answer;
  throw new Error(`${message.path} answered ${answer.status}, not ${status}: ${answer.body.slice(0, 300)}`);
}

export function post(path, body, type = "application/json") {
  return { method: "POST", path, headers: { "content-type": type }, body };
}
