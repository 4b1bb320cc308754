import { createServer } from "node:http";
import { listenFastify, listenFetch, listenNode } from "./listen.js";
import { api } from "./zornica.js";

const HOSTS = {
  hono: { create: ({ Hono }) => new Hono(), listen: listenFetch },
  express: { create: ({ default: express }) => express(), listen: (app) => listenNode(createServer(app)) },
  fastify: { create: ({ fastify }) => fastify(), listen: listenFastify },
};

export async function listen(host) {
  const app = HOSTS[host].create(await import(host));
  const { mount } = await import(`zornica/${host}`);
  await mount(app, api);
  return HOSTS[host].listen(app);
}
