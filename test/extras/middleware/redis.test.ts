import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import { createClient } from "redis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { rateLimit } from "zornica/middleware";
import { findProgram, startProgram } from "../../support/programs.js";
import { testApi } from "../../support/server.js";
import { freePort } from "../../support/sockets.js";
import { handle, holdCpu } from "./support.js";

const program = findProgram("redis-server");
const PATIENT = { timeout: 20_000 };

async function startRedis(port) {
  const child = spawn(program, ["--bind", "127.0.0.1", "--port", String(port), "--save", ""], { cwd: tmpdir() });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => {
      output += chunk;
      if (output.includes("Ready to accept")) resolve();
    });
    child.on("exit", () => reject(new Error(`redis-server ended:\n${output}`)));
  });
  return child;
}

async function connected() {
  const port = await freePort();
  const server = await startRedis(port);
  const url = `redis://127.0.0.1:${port}`;
  const redis = await createClient({ url, socket: { reconnectStrategy: 20 } })
    .on("error", () => {})
    .connect();
  onTestFinished(() => redis.destroy());
  const stop = async () => {
    server.kill("SIGKILL");
    await expect.poll(() => redis.isReady, PATIENT).toBe(false);
  };
  return { port, server, url, redis, stop };
}

function limited(options) {
  const made = testApi({
    use: [rateLimit({ name: "n", limit: 2, windowMs: 600_000, redisTimeoutMs: 20_000, ...options })],
  });
  made.api.get("/", {}, () => {});
  const statuses = async (count) => {
    const found = [];
    while (found.length < count) found.push((await made.send("/")).status);
    return found;
  };
  return { ...made, statuses };
}

describe.skipIf(!program)("with a real Redis", { timeout: 120_000 }, () => {
  test("two server processes share one limit exactly", async () => {
    const { url } = await connected();
    const start = () =>
      startProgram(["--import", "tsx", "test/extras/middleware/redis-instance.ts"], { env: { REDIS_URL: url } });
    const urls = await Promise.all([start(), start()]);
    const responses = await Promise.all(Array.from({ length: 80 }, (_, index) => fetch(urls[index % 2])));
    const left = responses
      .filter(({ ok }) => ok)
      .map(({ headers }) => Number(/r=(\d+)/.exec(headers.get("ratelimit"))[1]));
    expect(left.sort((a, b) => a - b)).toEqual(Array.from({ length: 50 }, (_, index) => index));
    expect(responses.filter(({ status }) => status === 429)).toHaveLength(30);
  });

  test("keys expire, hide a credential, and are apart by name", async () => {
    const { redis } = await connected();
    const { statuses } = limited({ redis, key: () => "secret" });
    expect(await statuses(3)).toEqual([204, 204, 429]);
    const [key] = await redis.keys("*");
    expect(key).toMatch(/^zornica:rate-limit:n:hash:[\da-f]{32}$/);
    expect(await limited({ redis, key: () => "secret", name: "other" }).statuses(1)).toEqual([204]);
    await redis.persist(key);
    await statuses(1);
    expect(await redis.pTTL(key)).toBeGreaterThan(0);
    await redis.pExpire(key, 0);
    expect(await statuses(1)).toEqual([204]);
  });

  test.each([
    [undefined, [204, 429, 429]],
    ["allow", [204, 204, 204]],
    ["refuse", [503, 503, 503]],
  ])("when it is down, whenRedisFails: %s gives %j, and onError hears once", async (whenRedisFails, expected) => {
    const { redis, stop } = await connected();
    const { api, statuses, errors } = limited({ redis, whenRedisFails });
    await statuses(1);
    await stop();
    expect(await statuses(3)).toEqual(expected);
    expect(errors).toMatchObject([{ cause: { message: "The Redis client is not connected." } }]);
    expect("503" in api.openapi().document.paths["/"].get.responses).toBe(whenRedisFails === "refuse");
  });

  test("counting goes back to Redis when it returns", async () => {
    const { redis, stop, port } = await connected();
    const { send } = limited({ redis, whenRedisFails: "refuse" });
    await stop();
    expect((await send("/")).headers.get("retry-after")).toBe("1");
    await startRedis(port);
    await expect.poll(async () => (await send("/")).headers.get("ratelimit"), PATIENT).toBe('"n";r=1;t=600');
  });

  test("when it hangs, one request in each pause waits for it, and the rest send it nothing", async () => {
    const { redis, server } = await connected();
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => void vi.useRealTimers());
    const { send, statuses, errors } = limited({ redis, redisTimeoutMs: 50 });
    server.kill("SIGSTOP");
    expect(await statuses(4)).toEqual([204, 204, 429, 429]);
    vi.advanceTimersByTime(1000);
    await Promise.all(Array.from({ length: 20 }, () => send("/")));
    expect(errors).toMatchObject([{ cause: { message: "Redis did not answer within 50 ms." } }]);
    server.kill("SIGCONT");
    expect(await redis.get("zornica:rate-limit:n:ip:unknown")).toBe("2");
  });

  test.each([
    ["before the command is sent", (hold) => hold()],
    ["while the answer is on its way", (hold) => setImmediate(hold)],
  ])("a process that is busy %s declares no outage", async (_, schedule) => {
    const { redis } = await connected();
    const { send, errors } = limited({ redis, redisTimeoutMs: undefined, whenRedisFails: "refuse" });
    const response = send("/");
    schedule(() => holdCpu(600));
    expect([(await response).status, errors]).toEqual([204, []]);
  });

  test("a burst that waits in the client's queue declares no outage", async () => {
    const { redis } = await connected();
    // Each answer costs a millisecond of work, so the burst takes several times the timeout to drain.
    const slowed = { eval: (...args) => redis.eval(...args).finally(() => holdCpu(1)) };
    const { api, errors } = limited({ redis: slowed, redisTimeoutMs: undefined, whenRedisFails: "refuse" });
    const replies = await Promise.all(
      Array.from({ length: 3000 }, () => handle(api, "/", { remoteAddress: "192.0.2.1" })),
    );
    expect([replies.filter(({ status }) => status === 503).length, errors]).toEqual([0, []]);
  });

  test("the keys of addresses have a fixed form", async () => {
    const { redis } = await connected();
    const { api } = limited({ redis });
    const keys = {
      "192.0.2.1": "192.0.2.1",
      "::ffff:192.0.2.2": "192.0.2.2",
      "64:ff9b::192.0.2.3": "192.0.2.3",
      "2001:db8:0:1ff::1": "2001:db8:0:100:0:0:0:0/56",
      "2002:c000:201::1": "2002:c000:201:0:0:0:0:0/56",
      "fe80::1%eth0": "fe80:0:0:0:0:0:0:0/56",
      "::1": "0:0:0:0:0:0:0:0/56",
    };
    for (const remoteAddress of Object.keys(keys)) await handle(api, "/", { remoteAddress });
    const expected = Object.values(keys).map((key) => `zornica:rate-limit:n:ip:${key}`);
    expect((await redis.keys("*")).sort()).toEqual(expected.sort());
  });

  test("an error from Redis counts as an outage", async () => {
    const { redis } = await connected();
    await redis.configSet("maxmemory", "1");
    const { statuses, errors } = limited({ redis });
    expect(await statuses(3)).toEqual([204, 204, 429]);
    expect(errors[0].cause.message).toContain("OOM");
  });
});
