import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import Koa from "koa";
import { expect, test } from "vitest";
import { z } from "zod";
import { testApi } from "../support/server.js";
import { conform } from "./conform.js";
import { running, started } from "./hosts.js";
import { inKoa } from "./koa-adapter.js";

conform("the Koa adapter in the docs", (api, options) =>
  started(createServer(inKoa(new Koa(), api, options).callback())),
);

test("it works beside Koa's own middleware", async () => {
  const { api } = testApi();
  api.post("/echo", { input: { body: z.object({ n: z.int() }) }, output: z.unknown() }, ({ body }, ctx) => [
    body,
    ctx.raw.koa.state.user,
  ]);
  const app = new Koa().use(async (koa, next) => {
    if (koa.method === "POST") koa.request.body = await json(koa.req);
    koa.state.user = "ada";
    koa.set("x-host", "koa");
    await next();
  });
  inKoa(app, api).use((koa) => {
    koa.body = "native";
  });
  const url = await running(started(createServer(app.callback())));
  const response = await fetch(`${url}/echo`, {
    method: "POST",
    body: '{"n":1}',
    headers: { "content-type": "application/json" },
  });
  expect([await response.json(), response.headers.get("x-host")]).toEqual([[{ n: 1 }, "ada"], "koa"]);
  expect(await (await fetch(`${url}/echo`)).text()).toBe("native");
});
