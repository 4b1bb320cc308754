// The child process of signals.test.ts.
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { createApi } from "zornica";
import { serve } from "zornica/node";

const api = createApi({ title: "Signalled", version: "1" });
let started = 0;

api.post("/work", { input: { body: z.object({ n: z.int() }) }, output: z.int() }, async ({ body }) => {
  started++;
  await sleep(body.n % 20);
  return body.n;
});
api.get("/hang", {}, () => new Promise<void>(() => console.log("hanging")));

// Something that a real program forgets to stop.
setInterval(() => {}, 1000);

const server = await serve(api, {
  port: 0,
  hostname: "127.0.0.1",
  signals: process.env.SIGNALS !== "off",
  deadline: Number(process.env.DEADLINE ?? 20_000),
  beforeClose: () => console.log("closing"),
  afterClose: ({ unfinished }) => console.log(`started ${started}, unfinished ${unfinished}`),
});
console.log(`Listening on ${server.url}`);
