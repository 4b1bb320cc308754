import { once } from "node:events";
import { createAdaptorServer } from "@hono/node-server";
import { onTestFinished } from "vitest";

/** Starts a `node:http` or `node:http2` server on loopback, in the form that the conformance cases take. */
export async function started(server, scheme = "http") {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `${scheme}://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

export function startHono(app, options = {}) {
  return started(createAdaptorServer({ fetch: app.fetch, ...options }));
}

export async function startFastify(app) {
  await app.ready();
  return started(app.server);
}

/** The URL of a server that closes with the test. */
export async function running(starting) {
  const { url, close } = await starting;
  onTestFinished(close);
  return url;
}
