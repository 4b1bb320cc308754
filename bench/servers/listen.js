import { once } from "node:events";

/** Every server listens on a free port of the loopback interface. */
export const ADDRESS = { hostname: "127.0.0.1", port: 0 };

export const isBun = "Bun" in globalThis;

export async function listenNode(server) {
  await once(server.listen(ADDRESS.port, ADDRESS.hostname), "listening");
  return server.address().port;
}

export async function listenFastify(app) {
  await app.listen({ host: ADDRESS.hostname, port: ADDRESS.port });
  return app.server.address().port;
}

export async function listenFetch({ fetch }) {
  if (isBun) return Bun.serve({ ...ADDRESS, fetch }).port;
  const { createAdaptorServer } = await import("@hono/node-server");
  return listenNode(createAdaptorServer({ fetch }));
}

export async function listenZornica(api) {
  if (isBun) return listenFetch(api);
  const { serve } = await import("zornica/node");
  return Number(new URL((await serve(api, ADDRESS)).url).port);
}
