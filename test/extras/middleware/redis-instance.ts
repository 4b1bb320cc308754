// One of several servers that share a limit. redis.test.ts runs it.
import { createClient } from "redis";
import { createApi } from "zornica";
import { rateLimit } from "zornica/middleware";
import { serve } from "zornica/node";

const redis = await createClient({ url: process.env.REDIS_URL }).on("error", console.error).connect();
const use = [rateLimit({ limit: 50, windowMs: 600_000, redis, redisTimeoutMs: 20_000 })];
const api = createApi({ title: "Instance", version: "1", use });
api.get("/", {}, () => {});
console.log(`Listening on ${(await serve(api, { port: 0, hostname: "127.0.0.1" })).url}`);
