import { SignJWT } from "jose";
import { describe, expect, test } from "vitest";
import { noBrowser, openPage } from "../support/browser.js";
import { noPostgres, noRedis, startPostgres, startRedis } from "../support/services.js";
import { eventually, folderWith, runScript, startScript } from "../support/sockets.js";

const MAIN = "examples/production/main.ts";
const JWT_SECRET = "the secret of this test, which is long enough";
const TRACE = "0af7651916cd43dd8448eb211c80319c";

const sign = (roles, { secret = JWT_SECRET, expires = "1h" } = {}) =>
  new SignJWT({ roles, sub: "ada", aud: "articles" })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime(expires)
    .sign(Buffer.from(secret));
const [reader, editor, admin] = await Promise.all([[], ["editor"], ["admin"]].map((roles) => sign(roles)));

async function start(env = {}) {
  const service = await startScript(MAIN, { NODE_ENV: "production", JWT_SECRET, ...env });
  const call = (token, method, path, body?, headers = {}) =>
    fetch(new URL(path, service.url), {
      method,
      body: body && JSON.stringify(body),
      headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }), ...headers },
    });
  return Object.assign(service, { call, status: async (...args) => (await call(...args)).status });
}

/** The life of some articles, with the requests spread over two instances, which may be the same one. */
async function exercise(one, other) {
  const draft = { title: "Ünïcode'); DROP TABLE articles; --", body: "text ".repeat(1000) };
  const strangers = [undefined, "junk", await sign([], { secret: "x".repeat(32) }), await sign([], { expires: "-1m" })];
  for (const token of strangers) expect(await one.status(token, "GET", "/articles")).toBe(401);
  expect(await one.status(reader, "POST", "/articles", draft)).toBe(403);
  expect(await one.status(editor, "POST", "/articles", { ...draft, title: "\0" })).toBe(422);
  expect(await one.status(reader, "GET", "/articles/99999999999")).toBe(422);
  for (const service of [one, other, one]) expect(await service.status(editor, "POST", "/articles", draft)).toBe(201);

  const first = await (await other.call(reader, "GET", "/articles?limit=2")).json();
  const second = await (await other.call(reader, "GET", first.next)).json();
  expect([first, second].map(({ items }) => items.map(({ id }) => id))).toEqual([[1, 2], [3]]);
  expect(second).toEqual({ items: [{ ...draft, id: 3, author: "ada", updatedAt: expect.any(String) }] });

  const read = await one.call(reader, "GET", "/articles/1");
  const etag = read.headers.get("etag");
  expect(read.headers.get("content-encoding")).not.toBeNull();
  expect(await other.status(reader, "GET", "/articles/1", undefined, { "if-none-match": etag })).toBe(304);
  expect(await one.status(editor, "PATCH", "/articles/1", { title: "Blind" })).toBe(428);
  const race = [one, other, one, other, one, other].map((service) =>
    service.status(editor, "PATCH", "/articles/1", { title: "Mine" }, { "if-match": etag }),
  );
  expect((await Promise.all(race)).sort()).toEqual([200, 412, 412, 412, 412, 412]);

  const changed = await other.call(reader, "GET", "/articles/1");
  expect(await changed.json()).toMatchObject({ title: "Mine", body: draft.body });
  const current = { "if-match": changed.headers.get("etag") };
  expect(await one.status(editor, "DELETE", "/articles/1", undefined, current)).toBe(403);
  expect(await one.status(admin, "DELETE", "/articles/1", undefined, { "if-match": etag })).toBe(412);
  expect(await one.status(admin, "DELETE", "/articles/1", undefined, current)).toBe(204);
  expect(await other.status(reader, "GET", "/articles/1")).toBe(404);
}

describe("the production example", { timeout: 180_000 }, () => {
  test.each([{}, { NODE_ENV: "production" }, { JWT_SECRET: "a public secret, for development only" }])(
    "refuses the built-in secret under %j",
    async (env) => {
      const service = runScript(MAIN, env);
      expect(await service.exited).toBe(1);
      expect(service.output).toContain("Error: Set JWT_SECRET");
    },
  );

  test("on PGlite: serves, logs, traces, shuts down in order and keeps its data", async () => {
    const DATA_DIR = folderWith();
    const service = await start({ DATA_DIR, SHUTDOWN_DELAY_MS: "3000", TRUSTED_PROXIES: "loopback" });
    await exercise(service, service);
    const headers = { traceparent: `00-${TRACE}-b7ad6b7169203331-01`, "x-forwarded-for": "203.0.113.7" };
    await service.call(reader, "GET", "/articles/2", undefined, headers);
    expect(await service.status(undefined, "GET", "/health/ready")).toBe(204);

    service.child.kill("SIGTERM");
    await service.printed(/shutting down/);
    expect(await service.status(undefined, "GET", "/health/ready")).toBe(503);
    expect(await service.status(undefined, "GET", "/health/live")).toBe(204);
    expect(await service.exited).toBe(0);

    const traced = service.output.match(new RegExp(`^.*${TRACE}.*$`, "gm")).map((line) => JSON.parse(line));
    expect(traced.flatMap(({ span }) => span?.name ?? [])).toEqual(["SELECT", "GET /articles/{id}"]);
    expect(traced).toContainEqual(expect.objectContaining({ route: "/articles/{id}", clientIp: "203.0.113.7" }));
    expect(service.output).not.toContain(reader);
    expect(service.output).not.toContain("/health/live");

    const again = await start({ DATA_DIR, NODE_ENV: "development", JWT_SECRET: "" });
    const token = runScript("examples/production/token.ts", { NODE_ENV: "development" }, ["grace"]);
    await token.exited;
    expect(await again.status(token.output.trim(), "GET", "/articles/2")).toBe(200);
  });

  test.skipIf(noPostgres)("on PostgreSQL: two instances start together, share data and outlast an outage", async () => {
    const postgres = await startPostgres();
    const [one, other] = await Promise.all([1, 2].map(() => start({ DATABASE_URL: postgres.url })));
    await exercise(one, other);

    await postgres.server.stop();
    expect(await one.status(undefined, "GET", "/health/ready")).toBe(503);
    expect(await one.status(undefined, "GET", "/health/live")).toBe(204);
    await postgres.start();
    await eventually(async () => expect(await one.status(reader, "GET", "/articles/2")).toBe(200));
  });

  test.skipIf(noRedis)("two instances share one rate limit, and stay ready without Redis", async () => {
    const redis = await startRedis();
    const [one, other] = await Promise.all([1, 2].map(() => start({ REDIS_URL: redis.url, RATE_LIMIT: "4" })));
    const statuses = [];
    for (const service of [one, other, one, other, one, other]) {
      statuses.push(await service.status(reader, "GET", "/articles"));
    }
    expect(statuses).toEqual([200, 200, 200, 200, 429, 429]);

    await redis.server.stop();
    await one.printed(/Redis does not answer/);
    expect(await one.status(undefined, "GET", "/health/ready")).toBe(204);
    one.child.kill("SIGTERM");
    expect(await one.exited).toBe(0);
  });

  test.skipIf(noBrowser)("the docs page works with all the middleware on", async () => {
    const service = await start({ CORS_ORIGINS: "https://app.example.com" });
    const page = await openPage();
    await page.goto(`${service.url}/docs#/operations/checkLive`);
    const answered = page.waitForResponse(`${service.url}/health/live`);
    await page.getByRole("button", { name: "Send API Request" }).click();
    expect((await answered).status()).toBe(204);
  });
});
