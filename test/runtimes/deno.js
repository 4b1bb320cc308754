import { conform, exitWith } from "./conformance.js";
import { direct, viaFetch, viaHono } from "./hosts.js";

function listen(fetch) {
  const stop = new AbortController();
  const server = Deno.serve({ port: 0, hostname: "127.0.0.1", signal: stop.signal, onListen() {} }, fetch);
  return { url: `http://127.0.0.1:${server.addr.port}`, close: () => stop.abort() };
}

exitWith([
  await conform("Deno, in process", direct),
  await conform("Deno.serve", viaFetch(listen)),
  await conform("Hono 5 on Deno", viaHono(listen)),
]);
