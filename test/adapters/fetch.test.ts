import { expect, test } from "vitest";
import { z } from "zod";
import * as zornica from "zornica";
import { testApi } from "../support/server.js";
import { conform } from "./conform.js";
import { running, startHono } from "./hosts.js";
import { inProcess } from "./in-process.js";

conform("api.fetch", inProcess(zornica));

test("what the runtime passes after the request is in ctx.raw, and bindings are not taken for a peer", async () => {
  const { api } = testApi();
  api.get("/", { output: z.unknown() }, (_, ctx) => [ctx.raw.fetch.args, ctx.clientIp ?? "no peer"]);
  const { fetch } = api;
  const response = await fetch(new Request("https://a.test/"), { requestIP: "a binding" }, 2);
  expect(await response.json()).toEqual([[{ requestIP: "a binding" }, 2], "no peer"]);
});

test("Hono's Node server gives the peer", async () => {
  const { api } = testApi();
  api.get("/", { output: z.string() }, (_, ctx) => ctx.clientIp);
  const url = await running(startHono(api, { overrideGlobalObjects: false }));
  expect(await (await fetch(url)).json()).toBe("127.0.0.1");
});

test("a request that was already read is a 500 whose cause has the remedy", async () => {
  const { api, errors } = testApi();
  api.post("/", { input: { body: zornica.text() } }, () => {});
  const request = new Request("http://a.test/", { method: "POST", body: "a" });
  await request.text();
  expect((await api.fetch(request)).status).toBe(500);
  expect(errors[0].message).toContain("clone");
});
