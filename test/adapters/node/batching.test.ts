import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import express from "express";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { ndjson } from "zornica";
import { mount } from "zornica/express";
import { listen, testApi } from "../../support/server.js";
import { eventually, openSocket } from "../../support/sockets.js";

const get = (path) => `GET ${path} HTTP/1.1\r\nhost: a\r\n\r\n`;
const post = (path, body) =>
  `POST ${path} HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`;

test("pipelined requests run and are answered in their order, however many come in one turn", async () => {
  const { api } = testApi();
  let stored = 0;
  api.post("/n", { input: { body: z.int() } }, ({ body }) => {
    stored = body;
  });
  api.get("/n", { output: z.object({ n: z.int() }) }, () => ({ n: stored }));
  const numbers = Array.from({ length: 100 }, (_, index) => index + 1);

  const peer = await openSocket(await listen(api));
  peer.socket.write(numbers.map((n) => post("/n", String(n)) + get("/n")).join(""));
  await eventually(() => expect(peer.received.match(/(?<="n":)\d+/g)).toEqual(numbers.map(String)));
});

test("a body is read the same whether it comes with its headers or after them", async () => {
  const { api } = testApi();
  api.post("/echo", { input: { body: z.string() }, output: z.string() }, ({ body }) => body);
  const url = await listen(api);
  const request = post("/echo", '"whole"');

  for (const cut of [request.length, request.length - 3, request.length - 7]) {
    const peer = await openSocket(url);
    peer.socket.write(request.slice(0, cut));
    await fetch(`${url}/openapi.json`); // The server has had a turn.
    peer.socket.write(request.slice(cut));
    await eventually(() => expect(peer.received).toMatch(/^HTTP\/1.1 200.*"whole"$/s));
  }
});

test("a client that closes its side after the request still gets the answer", async () => {
  const { api } = testApi();
  api.post("/echo", { input: { body: z.string() }, output: z.string() }, ({ body }) => body);
  const peer = await openSocket(await listen(api));
  peer.socket.end(post("/echo", '"bye"'));
  await peer.closed;
  expect(peer.received).toMatch(/"bye"$/);
});

test("handlers and streams run in the async context that their own request arrived in", async () => {
  const storage = new AsyncLocalStorage();
  const enter = ({ request }) => storage.enterWith(request.url);
  subscribe("http.server.request.start", enter);
  onTestFinished(() => void unsubscribe("http.server.request.start", enter));
  const { api } = testApi();
  api.get("/value/{n}", { output: z.string() }, () => storage.getStore());
  api.get("/stream/{n}", { output: ndjson(z.string()) }, async function* () {
    yield "first";
    yield storage.getStore();
  });

  const paths = ["/value/1", "/stream/2", "/value/3", "/stream/4", "/value/5"];
  const peer = await openSocket(await listen(api));
  peer.socket.write(paths.map(get).join(""));
  await eventually(() => expect(peer.received.match(/\/(value|stream)\/\d/g)).toEqual(paths));
});

test.each(["plain", "приятел"])("a Latin-1 header is sent the same beside the body %s", async (body) => {
  const { api } = testApi();
  api.get("/", { output: z.string() }, (_, ctx) => {
    ctx.setHeader("x-place", "café");
    return body;
  });
  const response = await fetch(await listen(api));
  expect([response.headers.get("x-place"), await response.json()]).toEqual(["café", body]);
});

test("a body that the host's middleware also listens to arrives whole", async () => {
  const { api } = testApi();
  api.post("/echo", { input: { body: z.string() }, output: z.string() }, ({ body }) => body);
  let counted = 0;
  const app = express().use((req, _, next) => {
    req.on("data", (chunk) => (counted += chunk.length));
    next();
  });
  mount(app, api);
  const server = app.listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");

  const peer = await openSocket(`http://127.0.0.1:${server.address().port}`);
  peer.socket.write(post("/echo", '"both"'));
  await eventually(() => expect(peer.received).toMatch(/"both"$/));
  expect(counted).toBe(6);
});
