import { once } from "node:events";
import { createServer } from "node:http";
import { brotliDecompressSync, createGunzip, gunzipSync } from "node:zlib";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ndjson } from "zornica";
import { mount as mountExpress } from "zornica/express";
import { mount as mountFastify } from "zornica/fastify";
import { mount as mountHono } from "zornica/hono";
import { memoryFiles, serveFiles } from "zornica/middleware";
import { compression } from "zornica/node";
import { getRaw, openRaw } from "../extras/middleware/support.js";
import { gate } from "../support/async.js";
import { testApi } from "../support/server.js";
import { running, started, startFastify, startHono } from "./hosts.js";

const TEXT = "0123456789".repeat(1000);
const GZIP = { "accept-encoding": "gzip" };

describe.each([
  ["Express", express, mountExpress, (app) => started(createServer(app))],
  ["Fastify", Fastify, mountFastify, startFastify],
  ["Hono", () => new Hono(), mountHono, startHono],
])("compression under %s", (_, create, mount, start) => {
  async function serving(declare) {
    const { api } = testApi({ use: [compression()] });
    declare(api);
    const app = create();
    mount(app, api, { prefix: "/api" });
    return `${await running(start(app))}/api`;
  }

  test("a file is compressed once, revalidates, and keeps its ranges plain", async () => {
    const url = `${await serving((api) => serveFiles(api, "/", memoryFiles({ "a.txt": TEXT })))}/a.txt`;
    const { headers, body } = await getRaw(url, GZIP);
    expect([headers["content-encoding"], headers.vary, `${gunzipSync(body)}`]).toEqual([
      "gzip",
      "Accept-Encoding",
      TEXT,
    ]);
    expect(`${brotliDecompressSync((await getRaw(url, { "accept-encoding": "br" })).body)}`).toBe(TEXT);
    expect((await getRaw(url, GZIP, "HEAD")).headers).toMatchObject({ "content-encoding": "gzip", etag: headers.etag });

    const again = await getRaw(url, { ...GZIP, "if-none-match": headers.etag });
    expect([again.status, again.headers.etag]).toEqual([304, headers.etag]);
    const part = await getRaw(url, { ...GZIP, range: "bytes=2-4" });
    expect([part.status, `${part.body}`]).toEqual([206, "234"]);
  });

  test("a stream's first item arrives before its second, and a client that leaves stops it", async () => {
    const stopped = gate();
    const url = await serving((api) =>
      api.get("/live", { output: ndjson(z.int()) }, async function* (_, { signal }) {
        signal.addEventListener("abort", stopped.open);
        yield 1;
        await stopped.opened;
      }),
    );
    const response = await openRaw(`${url}/live`, GZIP);
    expect(`${await once(response.pipe(createGunzip()), "data")}`).toBe("1\n");
    response.destroy();
    await stopped.opened;
  });
});
