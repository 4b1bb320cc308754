import { once } from "node:events";
import { request } from "node:http";
import { buffer } from "node:stream/consumers";
import { attach, fromRequest, Reply } from "zornica";

/** A response as it is on the wire, which `fetch` would decode. */
export async function openRaw(url, headers = {}, method = "GET") {
  const [response] = await once(request(url, { method, headers, agent: false }).end(), "response");
  return response;
}

export async function getRaw(url, headers = {}, method = "GET") {
  const response = await openRaw(url, headers, method);
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

/** Hands the core a request from `remoteAddress`, as an adapter does. The reply is a promise only if it had to wait. */
export function handle(api, path, { remoteAddress = "192.0.2.1", ...init } = {}) {
  return attach(api).handle(fromRequest(new Request(`http://localhost${path}`, init), {}, { remoteAddress }));
}

export const isSynchronous = (reply) => reply instanceof Reply;

/** A logger in pino's shape. */
export function recorder() {
  const entries = [];
  const keep = (level) => (entry, message) => entries.push({ level, message, ...entry });
  return { entries, logger: { info: keep("info"), warn: keep("warn"), error: keep("error") } };
}

/** Blocks the event loop, as a request that computes for long does. */
export function holdCpu(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
