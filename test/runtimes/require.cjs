const assert = require("node:assert/strict");
const { createApi } = require("zornica");
const { serve } = require("zornica/node");
const { z } = require("zod");

async function main() {
  const api = createApi({ title: "CommonJS", version: "1" });
  api.get("/double/{n}", { input: { path: z.object({ n: z.int() }) }, output: z.int() }, ({ path }) => path.n * 2);
  const server = await serve(api, { port: 0, hostname: "127.0.0.1" });
  assert.equal(await (await fetch(`${server.url}/double/21`)).json(), 42);
  assert.equal((await fetch(`${server.url}/openapi.json`)).status, 200);
  await server.close();
  console.log('require("zornica") on Node 24: passes');
}

main();
