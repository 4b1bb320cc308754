import { z } from "zod";

const list = z.string().transform((text) => text.split(",").map((member) => member.trim()));
const whole = z.coerce.number().int().min(0);

const Environment = z.object({
  NODE_ENV: z.string().optional(),
  PORT: whole.max(65_535).default(3000),
  HOST: z.string().optional(),
  JWT_SECRET: z.string().min(32).optional(),
  /** PostgreSQL. Without it the data is in PGlite: under DATA_DIR, or else in memory. */
  DATABASE_URL: z.url().optional(),
  DATA_DIR: z.string().optional(),
  /** Without it each instance counts requests by itself. */
  REDIS_URL: z.url().optional(),
  /** Requests a minute for each client. */
  RATE_LIMIT: whole.min(1).default(600),
  TRUSTED_PROXIES: list.optional(),
  CORS_ORIGINS: list.optional(),
  /** How long the load balancer needs to notice that /health/ready fails. */
  SHUTDOWN_DELAY_MS: whole.default(0),
  LOG_LEVEL: z.enum(["debug", "info", "warn", "error", "silent"]).default("info"),
});

// Deployment tools often pass a variable that has no value as an empty one.
const parsed = Environment.safeParse(Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)));
if (!parsed.success) throw new Error(`The environment is not valid:\n${z.prettifyError(parsed.error)}`);

export const config = parsed.data;
