import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { bearerAuth, provide } from "zornica";
import { principalRateLimit, rateLimit } from "zornica/middleware";
import { testApi } from "../../support/server.js";
import { handle } from "./support.js";

beforeEach(() => void vi.useFakeTimers({ toFake: ["performance"] }));
afterEach(() => void vi.useRealTimers());

function limited(options = {}) {
  const made = testApi({ use: [rateLimit({ limit: 1, windowMs: 60_000, ...options })] });
  made.api.get("/", {}, () => {});
  return made;
}

async function statuses(api, requests, path = "/") {
  const found = [];
  for (const init of requests) found.push((await handle(api, path, init)).status);
  return found;
}

const at = (...addresses) => addresses.map((remoteAddress) => ({ remoteAddress }));
const byHeader = (ctx) => ctx.header("x-key");
const keyed = (...keys) => keys.map((key) => ({ headers: { "x-key": key } }));

test("it counts down, refuses with a problem, and starts again after the window", async () => {
  const { api, send } = limited({ limit: 2 });
  const first = await send("/");
  expect(first.headers.get("ratelimit-policy")).toBe('"2-per-60s";q=2;w=60');
  expect(first.headers.get("ratelimit")).toBe('"2-per-60s";r=1;t=60');
  vi.advanceTimersByTime(20_500);
  expect((await send("/missing")).headers.get("ratelimit")).toBe('"2-per-60s";r=0;t=40');
  const refused = await send("/");
  expect([refused.headers.get("retry-after"), refused.headers.get("ratelimit")]).toEqual([
    "40",
    '"2-per-60s";r=0;t=40',
  ]);
  expect(await refused.json()).toMatchObject({ status: 429, detail: "The limit is 2 in 60 s. Try again in 40 s." });
  vi.advanceTimersByTime(39_499);
  expect((await send("/")).status).toBe(429);
  vi.advanceTimersByTime(1);
  expect((await send("/")).status).toBe(204);
  expect(Object.keys(api.openapi().document.paths["/"].get.responses)).toEqual(["204", "429", "500"]);
});

test.each([
  ["192.0.2.1", "192.0.2.2", {}, 204],
  ["192.0.2.1", "::ffff:192.0.2.1", {}, 429],
  ["::ffff:c000:201", "::ffff:c000:202", {}, 204],
  ["2001:db8:0:1::1", "2001:DB8:0:ff:a:b:c:d", {}, 429],
  ["2001:db8:0:ff::1", "2001:db8:0:100::1", {}, 204],
  ["2001:db8:0:1::1", "2001:db8:0:2::1", { ipv6Prefix: 64 }, 204],
  ["2001:db8::1", "2001:db8::2", { ipv6Prefix: 128 }, 204],
  ["64:ff9b::192.0.2.1", "64:ff9b::192.0.2.2", {}, 204],
  ["64:ff9b::c000:201", "192.0.2.1", {}, 429],
  ["64:ff9b::c000:201%eth0", "64:FF9B::192.0.2.1", {}, 429],
  ["64:ff9b:1::c000:201", "64:ff9b:1::c000:202", {}, 204],
  ["64:ff9b:1:c000:2:100::", "64:ff9b:1:c000:2:200::", {}, 204],
  ["::ffff:0:c000:201", "::ffff:0:c000:202", {}, 204],
  // Teredo: two clients of one server, then one client on two ports, then that client over IPv4.
  ["2001:0:4136:e378:8000:63bf:3fff:fdd2", "2001:0:4136:e378:8000:63bf:3fff:fdd3", {}, 204],
  ["2001:0:4136:e378:8000:63bf:3fff:fdd2", "2001:0:4136:e378:8000:1111:3fff:fdd2", {}, 429],
  ["2001:0:4136:e378:8000:63bf:3fff:fdd2", "192.0.2.45", {}, 429],
  ["2002:c000:201::1", "2002:c000:202::1", {}, 204],
  ["fe80::1%eth0", "fe80::2%br-1.5", {}, 429],
])("after %s, %s with %j gets %i", async (first, second, options, status) => {
  expect(await statuses(limited(options).api, at(first, second))).toEqual([204, status]);
});

test("a forwarding header counts only from a trusted proxy", async () => {
  const requests = ["198.51.100.1", "198.51.100.2"].map((client) => ({ headers: { "x-forwarded-for": client } }));
  expect(await statuses(limited().api, requests)).toEqual([204, 429]);
  const trustProxy = { proxies: ["192.0.2.1"], headers: ["x-forwarded-for"] };
  const { api } = testApi({ trustProxy, use: [rateLimit({ limit: 1, windowMs: 1000 })] });
  expect(await statuses(api, requests)).toEqual([404, 404]);
});

test("own keys are apart from each other and from addresses, however long", async () => {
  const long = "k".repeat(5000);
  const requests = [...keyed("a", "a", "ip:192.0.2.1", `${long}1`, `${long}2`, `${long}1`), {}, ...keyed("")];
  expect(await statuses(limited({ key: byHeader }).api, requests)).toEqual([204, 429, 204, 204, 204, 429, 204, 429]);
});

test("a key that is an object is an error, not one allowance for all", async () => {
  const { send, errors } = limited({ key: async () => ({ id: 1 }) });
  expect((await send("/")).status).toBe(500);
  expect(errors[0].message).toContain("must be a string, a number or undefined");
});

test("past maxKeys an idle key is forgotten, and a busy one is not", async () => {
  const { api } = limited({ key: byHeader, maxKeys: 10 });
  await statuses(api, keyed("idle", "busy"));
  for (let count = 0; count < 10; count++) expect(await statuses(api, keyed(`k${count}`, "busy"))).toEqual([204, 429]);
  expect(await statuses(api, keyed("idle"))).toEqual([204]);
});

test("an excluded path is not counted", async () => {
  expect(await statuses(limited({ exclude: ["/"] }).api, [{}, {}])).toEqual([204, 204]);
});

test("a principal has one allowance for all its tokens and addresses, beside the address's own", async () => {
  const verify = (token) => (token.startsWith("bad") ? undefined : { id: token.split(".")[0] });
  const { api } = testApi({
    auth: { schemes: { bearer: bearerAuth({ verify }) } },
    use: [rateLimit({ name: "address", limit: 9, windowMs: 1000 })],
  });
  const perUser = principalRateLimit({
    name: "user",
    limit: 1,
    windowMs: 5000,
    key: (ctx) => ctx.state.org + ctx.principal.id,
  });
  api.group("/", { security: true, use: [provide(() => ({ org: "o" })), perUser] }).get("/", {}, () => {});
  const as = (token, remoteAddress?) => ({ remoteAddress, headers: { authorization: `Bearer ${token}` } });

  expect(await statuses(api, [as("bad"), as("ada.1"), as("ada.2", "192.0.2.9"), as("bob")])).toEqual([
    401, 204, 429, 204,
  ]);
  const { headers } = await handle(api, "/", as("bob"));
  expect(headers.get("ratelimit-policy")).toBe('"address";q=9;w=1, "user";q=1;w=5');
  expect(headers.get("ratelimit")).toBe('"address";r=5;t=1, "user";r=0;t=5');
});
