// Checked by the compiler only, from types.test.ts.
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { createApi } from "zornica";
import { mount as onExpress } from "zornica/express";
import { mount as onFastify } from "zornica/fastify";
import { type HonoEnv, mount as onHono } from "zornica/hono";

declare module "zornica/hono" {
  interface HonoEnv {
    Variables: { user: string };
    Bindings: { LIMIT: number };
  }
}
declare module "fastify" {
  interface FastifyRequest {
    user: string;
  }
}
declare global {
  namespace Express {
    interface Request {
      user: string;
    }
  }
}

const api = createApi({ title: "Types", version: "1" });
api.get("/", {}, (_, { raw }) => {
  [raw.hono?.get("user"), raw.express?.req.user, raw.fastify?.request.user] satisfies (string | undefined)[];
  // @ts-expect-error: the binding is a number
  raw.hono?.env.LIMIT satisfies string | undefined;
  // @ts-expect-error: the variable is a string
  raw.hono?.get("user") satisfies number | undefined;
  // @ts-expect-error: the API may be running under another host
  raw.express.req;
});

onHono(
  new Hono<HonoEnv>().basePath("/v1").get("/a", (c) => c.text("a")),
  api,
);
onExpress(express(), api);
onExpress(express.Router(), api);
onFastify(fastify({ logger: true }), api);
onFastify(fastify({ http2: true }), api);
// @ts-expect-error: the wrong host
onFastify(express(), api);
