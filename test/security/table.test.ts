import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { apiKeyAuth, bearerAuth } from "zornica";
import { expectValidDocument } from "../support/documents.js";
import { listen, testApi } from "../support/server.js";

const PEOPLE = {
  plain: {},
  admin: { roles: ["admin"] },
  editor: { roles: ["editor"], permissions: ["read"] },
  reader: { permissions: ["read", "write"], scopes: ["mail"] },
  owner: { owns: "doc" },
  root: { roles: ["admin"], permissions: ["read", "write"], scopes: ["mail"], owns: "doc" },
};
const auth = {
  schemes: {
    bearer: bearerAuth({ verify: async (token) => PEOPLE[token] }),
    key: apiKeyAuth({ in: "header", name: "x-key", verify: (key) => PEOPLE[key] }),
  },
  authorize: async (principal, { resource, action }) => principal.owns === resource && action === "GET",
};

const CALLERS = {
  anonymous: {},
  forged: { authorization: "Bearer nobody" },
  ...Object.fromEntries(Object.keys(PEOPLE).map((name) => [name, { authorization: `Bearer ${name}` }])),
  rootByKey: { "x-key": "root" },
};

// The oracle is written out, not computed: each requirement alone, with the status for each caller above, in order.
const TABLE = {
  none: [undefined, "200 200 200 200 200 200 200 200 200"],
  optional: [{ optional: true }, "200 401 200 200 200 200 200 200 200"],
  anyone: [true, "401 401 200 200 200 200 200 200 200"],
  bearerOnly: [{ schemes: ["bearer"] }, "401 401 200 200 200 200 200 200 401"],
  admin: [{ roles: ["admin"] }, "401 401 403 200 403 403 403 200 200"],
  staff: [{ roles: ["admin", "editor"] }, "401 401 403 200 200 403 403 200 200"],
  readWrite: [{ permissions: ["read", "write"] }, "401 401 403 403 403 200 403 200 200"],
  mail: [{ scopes: ["mail"] }, "401 401 403 403 403 200 403 200 200"],
  resource: [{ resource: "doc" }, "401 401 403 403 403 403 200 200 200"],
  computed: [{ resource: async ({ path }) => path.name }, "401 401 403 403 403 403 200 200 200"],
};
const NAMES = Object.keys(TABLE);
const PAIRS = NAMES.flatMap((outer) => NAMES.map((inner) => [outer, inner]));
const asking = (name) => (name === "none" ? {} : { security: TABLE[name][0] });

/** Both must hold, and one who is not known is not forbidden. */
function oracle(outer, inner, caller) {
  const each = [outer, inner].map((name) => Number(TABLE[name][1].split(" ")[Object.keys(CALLERS).indexOf(caller)]));
  return [401, 403, 200].find((status) => each.includes(status));
}

let handled = 0;
const declare = (group, inner) =>
  group.get(`/${inner}/{name}`, { ...asking(inner), output: z.string() }, () => `secret ${++handled}`);
const declareAll = (group) => NAMES.map((inner) => declare(group, inner));
const withAll = (options) => {
  const { api } = testApi({ auth, ...options });
  declareAll(api);
  return api;
};
const VERSIONING = { versions: ["1", "2"], default: "2", path: "/v{version}", query: "v" };

/** Each puts `outer` around all the operations, and lists the ways to reach them: method, prefix and query. */
const LAYOUTS = {
  "a group": {
    build: (api, outer) => declareAll(api.group(`/${outer}`, asking(outer))),
    ways: [["GET"], ["HEAD"]],
  },
  "a group with plain groups inside and around it": {
    build: (api, outer) => declareAll(api.group("").group(`/${outer}`, asking(outer)).group("/")),
    ways: [["GET"]],
  },
  "several prefixes": {
    build: (api, outer) => declareAll(api.group(["/a", "/b"], asking(outer)).group(`/${outer}`)),
    ways: [
      ["GET", "/a"],
      ["HEAD", "/b"],
    ],
  },
  "a modify that fans out to another method, outside the group's prefix": {
    build: (api, outer) => {
      const modify = (draft) => [draft, { ...draft, method: "POST", path: `/alias${draft.path}` }];
      declareAll(api.group(`/${outer}`, { ...asking(outer), modify }));
    },
    ways: [["GET"], ["POST", "/alias"]],
  },
  "a mount's own requirement": {
    build: (api, outer) => api.mount(`/${outer}`, withAll(), asking(outer)),
    ways: [["GET"], ["HEAD"]],
  },
  "a mounted API's requirement, without inheritance": {
    build: (api, outer) => api.mount(`/${outer}`, withAll(asking(outer)), { inherit: false }),
    ways: [["GET"]],
  },
  "the parent's requirement, two mounts deep and without inheritance": {
    build: (api, outer) => {
      const middle = testApi({ auth, ...asking(outer) }).api;
      middle.mount("/", withAll(), { inherit: false });
      api.mount(`/${outer}`, middle, { inherit: false });
    },
    ways: [["GET"]],
  },
  "versions that replace open operations": {
    options: { versioning: VERSIONING },
    build: (api, outer) => {
      for (const inner of NAMES) api.get(`/${outer}/${inner}/{name}`, { output: z.string() }, () => "open");
      declareAll(api.group(`/${outer}`, { ...asking(outer), version: ["1", "2"] }));
    },
    ways: [["GET"], ["GET", "/v1"], ["HEAD", "/v2"], ["GET", "", "?v=1"]],
  },
};

function build(layout) {
  const built = testApi({ auth, ...layout.options });
  for (const outer of NAMES) layout.build(built.api, outer);
  return built;
}

describe.each(Object.entries(LAYOUTS))("through %s", (_, layout) => {
  test.each(layout.ways.map(([method, prefix = "", query = ""]) => [method, prefix, query]))(
    "%s %s/…%s gives every caller the right status",
    async (method, prefix, query) => {
      const { send, errors } = build(layout);
      for (const [outer, inner] of PAIRS) {
        for (const [caller, headers] of Object.entries(CALLERS)) {
          const before = handled;
          const response = await send(`${prefix}/${outer}/${inner}/doc${query}`, { method, headers });
          const status = oracle(outer, inner, caller);
          expect(
            [response.status, handled - before, response.headers.has("www-authenticate") && status !== 403],
            `${outer} and ${inner} for ${caller}`,
          ).toEqual([status, status === 200 ? 1 : 0, status === 401]);
        }
      }
      expect(errors).toEqual([]);
    },
  );

  test("the document has 401 and 403 exactly where a caller can get them", async () => {
    const { document } = build(layout).api.openapi();
    await expectValidDocument(document);
    for (const [path, item] of Object.entries(document.paths)) {
      const [outer, inner] = path.split("/").slice(-3);
      const { responses, security = [{}] } = item.get ?? item.post;
      const possible = Object.keys(CALLERS).map((caller) => oracle(outer, inner, caller));
      expect([401 in responses, 403 in responses], path).toEqual([possible.includes(401), possible.includes(403)]);
      const open = security.some((way) => Object.keys(way).length === 0);
      expect(open, path).toBe(oracle(outer, inner, "anonymous") === 200);
    }
  });
});

const escapeAll = (text) => Buffer.from(text).toString("hex").replace(/../g, "%$&");

/** A spelling either is the same path, and is checked alike, or has a fixed status for everyone. */
const SPELLINGS = {
  "escaped letters": [(outer, inner) => `/${escapeAll(outer)}/${escapeAll(inner)}/%64oc`],
  "a whole URL": [(outer, inner) => `http://localhost/${outer}/${inner}/doc`],
  "a query that looks like a path": [(outer, inner) => `/${outer}/${inner}/doc?/../none/none/doc`],
  "dot segments": [(outer, inner) => `/none/none/../../${outer}/${inner}/doc`, 400],
  "escaped dot segments": [(outer, inner) => `/none/%2e%2E/${outer}/${inner}/doc`, 400],
  "a single dot": [(outer, inner) => `/${outer}/./${inner}/doc`, 400],
  "two slashes": [(outer, inner) => `//${outer}//${inner}/doc`, 404],
  "a last slash": [(outer, inner) => `/${outer}/${inner}/doc/`, 404],
  "upper case": [(outer, inner) => `/${outer.toUpperCase()}/${inner}/doc`, 404],
  "an escaped slash": [(outer, inner) => `/${outer}%2f${inner}/doc`, 404],
  "a backslash": [(outer, inner) => `/${outer}\\${inner}/doc`, 404],
  "a matrix parameter": [(outer, inner) => `/${outer};x/${inner}/doc`, 404],
  "double escapes": [(outer, inner) => `/${escapeAll(outer).replaceAll("%", "%25")}/${inner}/doc`, 404],
  "a null byte": [(outer, inner) => `/${outer}%00/${inner}/doc`, 404],
};

/** Writes the requests on one socket as they are, since an HTTP client would tidy their paths. */
async function statusesOverSocket(url, requests) {
  const heads = requests.map(({ method, target, headers }, index) => {
    const all = { host: "localhost", ...headers, ...(index === requests.length - 1 && { connection: "close" }) };
    return `${method} ${target} HTTP/1.1\r\n${Object.entries(all)
      .map((pair) => `${pair.join(": ")}\r\n`)
      .join("")}\r\n`;
  });
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  let received = "";
  socket.on("data", (chunk) => {
    received += chunk;
  });
  socket.write(heads.join(""));
  await once(socket, "close");
  return [...received.matchAll(/HTTP\/1\.1 (\d{3}) /g)].map(([, status]) => Number(status));
}

describe.each([
  ["a group", "GET"],
  ["a mount's own requirement", "HEAD"],
  ["versions that replace open operations", "GET"],
])("over a raw socket, through %s, by %s", (layout, method) => {
  test.each(Object.entries(SPELLINGS))("%s", async (_, [spell, fixed]) => {
    const url = await listen(build(LAYOUTS[layout]).api);
    for (const outer of NAMES) {
      const cases = NAMES.flatMap((inner) =>
        Object.entries(CALLERS).map(([caller, headers]) => {
          return { method, target: spell(outer, inner), headers, status: fixed ?? oracle(outer, inner, caller) };
        }),
      );
      expect(await statusesOverSocket(url, cases), outer).toEqual(cases.map(({ status }) => status));
    }
  });
});
