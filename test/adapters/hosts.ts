import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import { createAdaptorServer } from "@hono/node-server";
import express5 from "express";
import express4 from "express4";
import fastify from "fastify";
import { Hono } from "hono";
import { onTestFinished } from "vitest";
import { mount as mountInExpress } from "zornica/express";
import { mount as mountInFastify } from "zornica/fastify";
import { mount as mountInHono } from "zornica/hono";
import { listener, serve } from "zornica/node";
import { http2Client } from "./http2-fetch.js";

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

const mounted = (mount, app, api, options) => {
  mount(app, api, options);
  return app;
};
const inExpress = (express) => (api, options?) =>
  started(http.createServer(mounted(mountInExpress, express(), api, options)));

/** Each host on HTTP/1.1, as a function that serves an API. */
export const HTTP1_HOSTS = {
  async serve(api) {
    const server = await serve(api, { port: 0, hostname: "127.0.0.1" });
    return { url: server.url, close: () => server.close({ deadline: 0 }) };
  },
  listener: (api, options?) => started(http.createServer(listener(api, options))),
  "Express 4": inExpress(express4),
  "Express 5": inExpress(express5),
  Fastify: (api, options?) => startFastify(mounted(mountInFastify, fastify(), api, options)),
  Hono: (api, options?) => startHono(mounted(mountInHono, new Hono(), api, options)),
};

export const HTTP2_HOSTS = {
  listener: (api, options?) => started(http2.createServer(listener(api, options))),
  Fastify: (api, options?) => startFastify(mounted(mountInFastify, fastify({ http2: true }), api, options)),
  Hono: (api, options?) =>
    startHono(mounted(mountInHono, new Hono(), api, options), { createServer: http2.createServer }),
};

/** One of `HTTP2_HOSTS`, with a client, in the form that the conformance cases take. */
export const overHttp2 = (host) => async (api, options?) => {
  const server = await host(api, options);
  const client = http2Client(server.url);
  return { url: server.url, fetch: client.fetch, close: () => [client.close(), server.close()] };
};

/** Node's request and response, under any of the hosts. */
export const nodeOf = ({ raw }) => raw.node ?? { req: raw.hono.env.incoming, res: raw.hono.env.outgoing };
