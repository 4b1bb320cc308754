import { expect, test } from "vitest";
import { problem } from "zornica";
import { cors, rateLimit, timeout } from "zornica/middleware";
import { gate } from "../../support/async.js";
import { testApi } from "../../support/server.js";

const APP = "https://app.example.com";
const OTHER = "https://other.example.com";

const from = (origin) => ({ headers: { origin } });
const asking = (origin, method = "GET", more = {}) => ({
  method: "OPTIONS",
  headers: { origin, "access-control-request-method": method, ...more },
});
const granted = ({ headers }) =>
  Object.fromEntries([...headers].filter(([name]) => name.startsWith("access-control-")));
const allowed = ({ headers }) => headers.get("access-control-allow-origin");

function open(options, ...more) {
  const made = testApi({ use: [cors(options), ...more] });
  made.api.get("/", {}, () => {});
  return made;
}

test("a listed origin is granted, and every reply varies by origin", async () => {
  const { send } = open({ origins: [APP, "capacitor://localhost"], credentials: true, exposeHeaders: ["x-total"] });
  expect(granted(await send("/", from(APP)))).toEqual({
    "access-control-allow-origin": APP,
    "access-control-allow-credentials": "true",
    "access-control-expose-headers": expect.stringMatching(/retry-after.*x-total$/),
  });
  expect(allowed(await send("/", from("capacitor://localhost")))).toBe("capacitor://localhost");
  for (const init of [{}, from(OTHER), from(`${APP}.other.example`), from(`${APP}:8443`), asking(OTHER)]) {
    const response = await send("/", init);
    expect([response.status, granted(response)]).toEqual([204, {}]);
    expect(response.headers.get("vary")).toContain("Origin");
  }
});

test("* is the same for everyone, so a cache may share it", async () => {
  const response = await open({ origins: "*" }).send("/");
  expect([allowed(response), response.headers.get("vary")]).toEqual(["*", null]);
});

test("a function decides, in its own time, and only about real origins", async () => {
  const { send } = open({ origins: async (origin) => origin !== OTHER });
  const answers = await Promise.all([APP, OTHER, "null", `${APP}/x`].map((origin) => send("/", from(origin))));
  expect(answers.map(allowed)).toEqual([APP, null, null, null]);
});

test("a preflight grants what is asked for, or what is listed", async () => {
  const ask = asking(APP, "PUT", { "access-control-request-headers": "authorization,x-tenant" });
  expect(granted(await open({ origins: [APP] }).send("/", ask))).toEqual({
    "access-control-allow-origin": APP,
    "access-control-allow-methods": "PUT",
    "access-control-allow-headers": "authorization, x-tenant",
    "access-control-max-age": "600",
  });
  const { send } = open({ origins: [APP], methods: ["get", "patch"], allowHeaders: ["x-a"], maxAgeSeconds: 0 });
  expect(granted(await send("/", ask))).toMatchObject({
    "access-control-allow-methods": "GET, PATCH",
    "access-control-allow-headers": "x-a",
    "access-control-max-age": "0",
  });
});

test("a preflight passes middleware that refuses, a missing path and a spent limit", async () => {
  const { send } = open({ origins: [APP] }, rateLimit({ limit: 1, windowMs: 60_000 }), () => problem(401));
  const statuses = [];
  for (const [path, init] of [
    ["/", asking(APP)],
    ["/missing", asking(APP)],
    ["/", from(APP)],
    ["/", from(APP)],
    ["/", asking(APP)],
  ]) {
    const response = await send(path, init);
    expect(allowed(response)).toBe(APP);
    statuses.push(response.status);
  }
  expect(statuses).toEqual([204, 204, 401, 429, 204]);
});

test("a preflight runs no OPTIONS handler, and a plain OPTIONS is not a preflight", async () => {
  const { api, send } = open({ origins: [APP] });
  let calls = 0;
  api.options("/own", {}, () => void calls++);
  expect([allowed(await send("/own", asking(APP))), calls]).toEqual([APP, 0]);
  expect((await send("/", { method: "OPTIONS", ...from(APP) })).headers.get("allow")).toContain("GET");
});

test("on a group it covers that group alone, even a reply that outer middleware gives in its place", async () => {
  const { api, send } = testApi({ use: [timeout({ ms: 20 })] });
  api.get("/private", {}, () => {});
  api.group("/public", { use: [cors({ origins: [APP] })] }).get("/", {}, () => gate().opened);
  for (const init of [from(APP), asking(APP)]) {
    expect([allowed(await send("/public", init)), allowed(await send("/private", init))]).toEqual([APP, null]);
  }
});

test("the innermost decides, whether it is stricter or looser", async () => {
  const { api, send } = open({ origins: [APP], credentials: true });
  api.get("/inner", { use: [cors({ origins: [OTHER] })] }, () => {});
  for (const make of [from, asking]) {
    expect(granted(await send("/inner", make(APP)))).toEqual({});
    const response = await send("/inner", make(OTHER));
    expect([allowed(response), response.headers.get("access-control-allow-credentials")]).toEqual([OTHER, null]);
  }
});
