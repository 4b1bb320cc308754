import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "zornica/node";
import { api, lifecycle, redis } from "./api.js";
import { signingKey } from "./auth.js";
import { config } from "./config.js";
import { closeDatabase, openDatabase } from "./database.js";
import { log, startTracing } from "./telemetry.js";

// Throws where the only secret is the built-in one.
signingKey();

const tracing = startTracing();
await openDatabase();
if (redis) {
  // The client keeps reconnecting, and the service does not need Redis to start.
  redis.on("error", ({ message }: Error) => log.warn({ reason: message }, "Redis does not answer"));
  await Promise.race([redis.connect(), sleep(3000, undefined, { ref: false })]);
}

const server = await serve(api, {
  port: config.PORT,
  // In development anyone may know the secret, so other machines are kept out.
  hostname: config.HOST ?? (config.NODE_ENV === "development" ? "127.0.0.1" : undefined),
  signals: true,
  async beforeClose() {
    lifecycle.closing = true;
    log.info("shutting down");
    await sleep(config.SHUTDOWN_DELAY_MS);
  },
  async afterClose({ unfinished }) {
    redis?.destroy();
    await Promise.all([closeDatabase(), tracing.shutdown()]);
    log.info({ unfinished }, "stopped");
  },
});
console.log(`Listening on ${server.url}\nDocs at ${server.url}/docs`);
