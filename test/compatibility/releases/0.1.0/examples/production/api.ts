import { createClient } from "redis";
import { bearerAuth, createApi, problem } from "zornica";
import { accessLog, cors, rateLimit, requestId, securityHeaders, timeout } from "zornica/middleware";
import { compression } from "zornica/node";
import { otel } from "zornica/otel";
import { addArticles } from "./articles.js";
import { verifyToken } from "./auth.js";
import { config } from "./config.js";
import { query } from "./database.js";
import { log } from "./telemetry.js";

/** `main.ts` connects it. */
export const redis = config.REDIS_URL === undefined ? undefined : createClient({ url: config.REDIS_URL });
export const lifecycle = { closing: false };

const exclude = ["/health/live", "/health/ready"];

export const api = createApi({
  title: "Articles",
  version: "1.0.0",
  auth: { schemes: { bearer: bearerAuth({ bearerFormat: "JWT", verify: verifyToken }) } },
  trustProxy: config.TRUSTED_PROXIES && {
    proxies: config.TRUSTED_PROXIES,
    headers: ["x-forwarded-for", "x-forwarded-proto"],
  },
  use: [
    otel({ exclude }),
    requestId(),
    accessLog({ logger: log, exclude, slowMs: 1000 }),
    ...(config.CORS_ORIGINS ? [cors({ origins: config.CORS_ORIGINS })] : []),
    securityHeaders(),
    compression(),
    rateLimit({ limit: config.RATE_LIMIT, windowMs: 60_000, redis, exclude }),
    timeout({ ms: 8000 }),
  ],
  onError: (err, ctx) => log.error({ err, path: ctx.path }, "request failed"),
  onDiagnostic: ({ code, message }, ctx) => log.warn({ code, clientIp: ctx.clientIp }, message),
});

const health = api.group("/health", { tags: ["Health"] });

// It asks nothing of the database, whose outage a restart would not mend.
health.get("/live", { operationId: "checkLive", summary: "Whether the process answers" }, () => {});

health.get("/ready", { operationId: "checkReady", summary: "Whether to send it requests", errors: [503] }, async () => {
  if (lifecycle.closing) throw problem(503, "The service is shutting down.");
  await query("SELECT 1").catch((cause) => {
    throw problem(503, "The database does not answer.", { cause });
  });
});

addArticles(api);
