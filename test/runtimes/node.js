import { once } from "node:events";
import { createServer } from "node:http";
import { createAdaptorServer } from "@hono/node-server";
import { listener } from "zornica/node";
import { conform, exitWith } from "./conformance.js";
import { direct, viaHono } from "./hosts.js";

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}

exitWith([
  await conform("Node 24, in process", direct),
  await conform("Node 24, node:http", (api, options) => listen(createServer(listener(api, options)))),
  await conform(
    "Hono 5 on Node 24",
    viaHono((fetch) => listen(createAdaptorServer({ fetch }))),
  ),
]);
