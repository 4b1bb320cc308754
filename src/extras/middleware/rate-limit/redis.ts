import { nextTurn } from "../../../base/timer.js";
import type { Usage } from "./memory.js";

interface NodeRedis {
  readonly isReady?: boolean;
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
}

interface IoRedis {
  readonly status: string;
  call(command: string, ...args: string[]): Promise<unknown>;
}

/** A client of the `redis` package, or one with the shape of `ioredis`. Its owner connects and closes it. */
export type RedisClient = NodeRedis | IoRedis;

/** One atomic step on Redis's own clock. A key that has lost its expiry gets one again, so none can block for ever. */
const COUNT = `local count = redis.call("INCR", KEYS[1])
local left = redis.call("PTTL", KEYS[1])
if left < 0 then
  redis.call("PEXPIRE", KEYS[1], ARGV[1])
  left = tonumber(ARGV[1])
end
return {count, left}`;

/** How long Redis is left alone after a failure. */
export const PAUSE_MS = 1000;

const WAIT_PARTS = 5;
/** This many answers within one part show that Redis is healthy, and that a command only waits its turn. */
const BRISK_ANSWERS = 10;

/** How many commands each client has been given by all limiters, and how many of them Redis has answered. */
const traffic = new WeakMap<RedisClient, { sent: number; answered: number }>();

export function isRedisClient(value: unknown): boolean {
  return typeof (value as Partial<NodeRedis> | null)?.eval === "function";
}

/**
 * Counts as `memoryCounter` does, and gives undefined when Redis cannot. During an outage one request in each pause
 * tries again, so the others neither wait nor pile up in the client's queue. `onOutage` hears of each outage once.
 */
export function redisCounter(
  client: RedisClient,
  windowMs: number,
  timeoutMs: number,
): (key: string, onOutage: (cause: unknown) => void) => Promise<Usage | undefined> {
  let pausedUntil: number | undefined;

  return async (key, onOutage) => {
    if (pausedUntil !== undefined) {
      if (performance.now() < pausedUntil) return undefined;
      pausedUntil = performance.now() + timeoutMs + PAUSE_MS;
    }
    try {
      const usage = toUsage(await within(timeoutMs, client, count(client, key, String(windowMs))));
      pausedUntil = undefined;
      return usage;
    } catch (cause) {
      if (pausedUntil === undefined) onOutage(cause);
      pausedUntil = performance.now() + PAUSE_MS;
      return undefined;
    }
  };
}

function count(client: RedisClient, key: string, windowMs: string): Promise<unknown> {
  // A client without a connection would queue the command, and count a request that is long past.
  if ("call" in client ? client.status === "reconnecting" : client.isReady === false) {
    throw new Error("The Redis client is not connected.");
  }
  return "call" in client
    ? client.call("EVAL", COUNT, "1", key, windowMs)
    : client.eval(COUNT, { keys: [key], arguments: [windowMs] });
}

/**
 * Rejects once Redis has had `ms` to answer. While the process is busy it can neither send the command nor read the
 * answer, and one timer would blame Redis for that. So the wait is cut into parts, with a turn for I/O after each: a
 * busy spell of any length uses up only one part. A part in which the commands ahead were briskly answered is not used
 * up, or a burst of requests would begin an outage, and so lift its own limit.
 */
function within(ms: number, client: RedisClient, answer: Promise<unknown>): Promise<unknown> {
  const counts = traffic.get(client) ?? { sent: 0, answered: 0 };
  traffic.set(client, counts);
  const place = counts.sent++;
  const ahead = (): number => Math.max(0, place - counts.answered);
  return new Promise((resolve, reject) => {
    let partsLeft = WAIT_PARTS;
    let settled = false;
    let aheadBefore = ahead();
    const endPart = async (): Promise<void> => {
      await nextTurn();
      if (settled) return;
      if (aheadBefore - ahead() < BRISK_ANSWERS) partsLeft--;
      aheadBefore = ahead();
      if (partsLeft > 0) timer = setTimeout(endPart, ms / WAIT_PARTS);
      else reject(new Error(`Redis did not answer within ${ms} ms.`));
    };
    let timer = setTimeout(endPart, ms / WAIT_PARTS);
    answer.then(resolve, reject).finally(() => {
      settled = true;
      counts.answered++;
      clearTimeout(timer);
    });
  });
}

function toUsage(answer: unknown): Usage {
  // A client may be set to give numbers as text.
  const [count = Number.NaN, resetMs = Number.NaN] = Array.isArray(answer) ? answer.map(Number) : [];
  if (!(count >= 1 && resetMs >= 0)) throw new Error("The Redis client did not give the script's two numbers.");
  return { count, resetMs };
}
