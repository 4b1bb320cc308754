import { conform, exitWith } from "./conformance.js";
import { direct, viaFetch, viaHono } from "./hosts.js";

function listen(fetch) {
  const server = Bun.serve({ fetch, port: 0, hostname: "127.0.0.1", development: false });
  return { url: server.url.origin, close: () => void server.stop(true) };
}

exitWith([
  await conform("Bun, in process", direct),
  await conform("Bun.serve", viaFetch(listen)),
  await conform("Hono 5 on Bun", viaHono(listen)),
]);
