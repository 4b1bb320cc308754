import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { HOST } from "./http.js";

const SCRIPT = fileURLToPath(new URL("wrk.lua", import.meta.url));

/**
 * Sends `requests` in turn over 32 connections. Gives their `count`, the `rate` per second, `p99` in milliseconds,
 * `faults` (socket errors, and statuses outside `statuses`) and `busy`, the share of its core that wrk used.
 */
export async function wrk(port, requests, statuses, seconds = 1) {
  const args = ["-t1", "-c32", `-d${seconds}s`, "-s", SCRIPT, `http://${HOST}:${port}`, "--", String(statuses)];
  const { stdout } = await promisify(execFile)("wrk", [...args, ...requests.map(toWire)]);
  return JSON.parse(stdout.trim().split("\n").at(-1));
}

function toWire({ method = "GET", path, headers, body = "" }) {
  const fields = { host: HOST, accept: "*/*", ...headers, ...(body && { "content-length": Buffer.byteLength(body) }) };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}`);
  return [`${method} ${path} HTTP/1.1`, ...lines, "", body].join("\r\n");
}
