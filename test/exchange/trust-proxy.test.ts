import { describe, expect, test } from "vitest";
import { z } from "zod";
import { listen, testApi } from "../support/server.js";
import { ask } from "../support/sockets.js";

const X = ["x-forwarded-for", "x-forwarded-proto", "x-forwarded-host", "x-forwarded-prefix"];
const proxies = ["loopback", "10.0.0.0/8", "fd00::/8"];
const DIRECT = { ip: "127.0.0.1", base: "http://inner" };
const FORWARDED = {
  "x-forwarded-for": "203.0.113.7",
  "x-forwarded-proto": "https",
  "x-forwarded-host": "api.example.com",
  "x-forwarded-prefix": "/shop/",
};

function originApi(trustProxy) {
  const codes = [];
  const made = testApi({ trustProxy, onDiagnostic: ({ code }) => codes.push(code) });
  made.api.get("/who", { output: z.object({ ip: z.string().optional(), base: z.string() }) }, (_, ctx) => ({
    ip: ctx.clientIp,
    base: ctx.baseUrl,
  }));
  made.api.get("/quiet", {}, () => {});
  return { ...made, codes };
}

async function seen(trustProxy, headers) {
  const { api, codes } = originApi(trustProxy);
  const { text } = await ask(await listen(api), "/who", { headers: { host: "inner", ...headers } });
  return { ...JSON.parse(text), codes };
}

test.each([undefined, false, { proxies: ["private", "::1"], headers: X }])("a peer that %j leaves out", async (trust) =>
  expect(await seen(trust, FORWARDED)).toEqual({ ...DIRECT, codes: ["forwarding-untrusted"] }),
);

test.each(["loopback", "127.0.0.1", "127.0.0.0/30", "::ffff:127.0.0.0/104"])("a peer named as %s", async (name) =>
  expect(await seen({ proxies: [name], headers: X }, FORWARDED)).toEqual({
    ip: "203.0.113.7",
    base: "https://api.example.com/shop",
    codes: [],
  }),
);

test("a header that is not listed is not read", async () => {
  const forged = { ...FORWARDED, forwarded: "for=192.0.2.1;host=evil;proto=https", "x-real-ip": "192.0.2.2" };
  expect(await seen({ proxies, headers: ["X-Forwarded-For"] }, forged)).toMatchObject({ ...DIRECT, ip: "203.0.113.7" });
  expect(await seen({ proxies, headers: ["x-real-ip"] }, forged)).toMatchObject({ ...DIRECT, ip: "192.0.2.2" });
  expect(await seen({ proxies, headers: ["forwarded"] }, FORWARDED)).toMatchObject(DIRECT);
});

test.each([
  ["192.0.2.1, 203.0.113.7, 10.0.0.2", "203.0.113.7"],
  ["junk, 10.9.9.9, 203.0.113.7", "203.0.113.7"],
  ["10.0.0.3, 10.0.0.2", "10.0.0.3"],
  ["203.0.113.7:4711", "203.0.113.7"],
  ["[2001:DB8:0::1]:443, fd00::2", "2001:db8::1"],
  ["::ffff:203.0.113.7, ::ffff:10.0.0.2", "203.0.113.7"],
  ["192.0.2.1, unknown, 10.0.0.2", "10.0.0.2"],
  [["192.0.2.1", "203.0.113.7"], "203.0.113.7"],
])("X-Forwarded-For %j is from %s", async (value, ip) =>
  expect(await seen({ proxies, headers: X }, { "x-forwarded-for": value })).toEqual({ ...DIRECT, ip, codes: [] }),
);

test("a value that the client put before the proxy's is not used", async () => {
  const headers = { "x-forwarded-host": "evil.test, api.example.com", "x-forwarded-proto": "https, http" };
  expect((await seen({ proxies, headers: X }, headers)).base).toBe("http://api.example.com");
});

test.each([
  ...["<b>", "0x7f.1", "010.0.0.1", "1", "1.2.3.4.", "1.2.3.256", "192.0.2.1,", "fe80::1%eth0"].map((v) => ["for", v]),
  ...["javascript", "https://evil.test"].map((value) => ["proto", value]),
  ...["a@evil.test", "a/b", "a:99999", "a b"].map((value) => ["host", value]),
  ...["//evil.test", "/\\evil.test", "@evil.test", "/a/..", "/%2E%2e/a", "/a?b", '/"', "/%zz"].map((v) => [
    "prefix",
    v,
  ]),
])("a malformed X-Forwarded-%s is ignored and reported: %s", async (name, value) =>
  expect(await seen({ proxies, headers: X }, { [`x-forwarded-${name}`]: value })).toEqual({
    ...DIRECT,
    codes: ["forwarding-malformed"],
  }),
);

describe("Forwarded", () => {
  const edge = 'For="[2001:db8::1]:4711";proto=https;host="api.example.com:8443"';
  const trust = { proxies, headers: ["forwarded"] };

  test.each([
    edge,
    `${edge}, for=10.0.0.2;proto=http;host=inner`,
    `for=192.0.2.1;host=evil.test, ${edge}`,
    `for="never closed, ${edge}`,
    `${edge};note="a, \\"b\\"; for=192.0.2.1"`,
  ])("%s", async (forwarded) =>
    expect(await seen(trust, { forwarded })).toEqual({
      ip: "2001:db8::1",
      base: "https://api.example.com:8443",
      codes: [],
    }),
  );

  test("a withheld address ends the chain", async () =>
    expect(await seen(trust, { forwarded: "for=192.0.2.1, for=_hidden;proto=https" })).toEqual({
      ip: "127.0.0.1",
      base: "https://inner",
      codes: [],
    }));

  test.each(["for", "for=192.0.2.1;for=192.0.2.2", 'for="192.0.2.1', "for=example.com"])("bad: %s", async (forwarded) =>
    expect(await seen(trust, { forwarded })).toEqual({ ...DIRECT, codes: ["forwarding-malformed"] }),
  );
});

test("with no peer address, hops are counted and named proxies match nothing", async () => {
  const init = { headers: { "x-forwarded-for": "192.0.2.1, 203.0.113.7, 198.51.100.2" } };
  const ipUnder = async (trust) => (await (await originApi({ ...trust, headers: X }).send("/who", init)).json()).ip;
  expect(await ipUnder({ hops: 1 })).toBe("198.51.100.2");
  expect(await ipUnder({ hops: 2 })).toBe("203.0.113.7");
  expect(await ipUnder({ proxies })).toBeUndefined();
});

test("diagnostics arrive when nothing reads the origin", async () => {
  const init = { headers: { "x-forwarded-for": "junk" } };
  const [untrusting, trusting] = [originApi(undefined), originApi({ hops: 1, headers: X })];
  for (const { send } of [untrusting, trusting]) {
    await send("/quiet");
    await send("/quiet", init);
    await send("/nothing", init);
  }
  expect(untrusting.codes).toEqual(["forwarding-untrusted", "forwarding-untrusted"]);
  expect(trusting.codes).toEqual(["forwarding-malformed", "forwarding-malformed"]);
});

test("the served document names the proxy's prefix", async () => {
  const response = await originApi({ hops: 1, headers: X }).send("/openapi.json", { headers: FORWARDED });
  expect((await response.json()).servers).toEqual([{ url: "/shop" }]);
});

test.each([
  [true, "Write { proxies:"],
  [["loopback"], "Write { proxies:"],
  [{ proxies, hops: 1, headers: X }, "Write { proxies:"],
  [{ proxies }, "headers must list"],
  [{ proxies, headers: ["x-client"] }, 'cannot read "x-client"'],
  [{ proxies, headers: ["forwarded", "x-forwarded-for"] }, "each name the client"],
  [{ proxies: ["10.0.0.0/33"], headers: X }, '"10.0.0.0/33" is not an IP address'],
  [{ proxies: ["10"], headers: X }, '"10" is not an IP address'],
  [{ proxies: ["0.0.0.0/0"], headers: X }, "would let any client choose"],
  [{ hops: Infinity, headers: X }, "hops is a whole number"],
])("trustProxy: %j throws", (trustProxy, message) => expect(() => testApi({ trustProxy })).toThrow(message));
