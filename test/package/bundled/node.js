import { mount as onExpress } from "zornica/express";
import { mount as onFastify } from "zornica/fastify";
import { mount as onHono } from "zornica/hono";
import { serveFiles } from "zornica/middleware";
import { compression, directory, serve } from "zornica/node";
import { makeApi, probe } from "./portable.js";

// Kept in use, or the bundler would drop these adapters and whatever they import.
globalThis.adapters = [onExpress, onFastify, onHono];

makeApi([compression()]).then(async (api) => {
  serveFiles(api, "/disk", directory("public"));
  const server = await serve(api, { port: 0, hostname: "127.0.0.1" });
  console.log(JSON.stringify(await probe(server.url, fetch, [["/disk/note.txt"]])));
  await server.close({ deadline: 0 });
});
