import { expect, test } from "vitest";
import { z } from "zod";
import { apiKeyAuth, middleware, problem, provide } from "zornica";
import { echo } from "../routing/support.js";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

const stamp = (name, errors?) =>
  middleware(
    async (_, next) => {
      const reply = await next();
      reply.headers.append("x-via", name);
      return reply;
    },
    { name, errors },
  );
const outcome = (response) => `${response.status} ${response.headers.get("x-via")}`;
const keyed = (name) => ({ [name]: apiKeyAuth({ in: "header", name, verify: (key) => ({ from: name, key }) }) });

function billing(options = {}) {
  const { api } = testApi({ use: [stamp("child")], ...options });
  api.get("/invoices/{id}", echo.spec, echo);
  return api;
}

test.each([
  [true, "child, mount, parent", { wrapped: expect.anything() }, ["409", "429", "503"]],
  [false, "child, mount", { id: "getBillingInvoicesById", path: { id: "1" } }, ["429", "503"]],
])("inherit: %s", async (inherit, via, body, statuses) => {
  const { api, send } = testApi({
    use: [stamp("parent", [409, 429])],
    transform: [(wrapped) => ({ wrapped })],
    errors: [429],
  });
  api.mount("/billing", billing(), { inherit, use: [stamp("mount", [503])] });

  const response = await send("/billing/invoices/1");
  expect([outcome(response), await response.json()]).toEqual([`200 ${via}`, body]);
  expect(outcome(await send("/billing/nothing"))).toBe(`404 ${via}`);
  expect(outcome(await send("/billing/invoices/1", { method: "PUT" }))).toBe(`405 ${via}`);
  expect(outcome(await send("/billings"))).toBe("404 parent");
  const { responses } = api.openapi().document.paths["/billing/invoices/{id}"].get;
  expect(["409", "429", "503"].filter((status) => status in responses)).toEqual(statuses);
});

test("has its own 404, also for the APIs mounted in it", async () => {
  const middle = billing();
  middle.mount("/plain", billing());
  middle.mount("/own", billing(), { notFound: () => new Response("own", { status: 404 }) });
  const { api, send } = testApi();
  api.mount("/m", middle, { notFound: async (ctx) => problem(404, `middle ${ctx.path}`) });

  expect(await (await send("/m")).json()).toMatchObject({ detail: "middle /m" });
  expect(await (await send("/m/plain/x")).json()).toMatchObject({ detail: "middle /m/plain/x" });
  expect(await (await send("/m/own/x")).text()).toBe("own");
  expect(await (await send("/x")).json()).toMatchObject({ detail: "No operation has this path." });
});

test("a prefix with parameters leaves the parent's own routes to the parent", async () => {
  const { api, send } = testApi({ use: [stamp("parent")] });
  api.get("/health", {}, () => {});
  api.mount("/{tenant}", billing(), { inherit: false, where: { tenant: /[a-z]+/ } });

  expect((await (await send("/acme/invoices/1")).json()).path).toEqual({ tenant: "acme", id: "1" });
  expect(outcome(await send("/acme/nothing"))).toBe("404 child");
  expect(outcome(await send("/42/invoices/1"))).toBe("404 parent");
  expect(outcome(await send("/health", { method: "POST" }))).toBe("405 parent");
  expect(outcome(await send("/health", { method: "OPTIONS" }))).toBe("204 parent");
  expect(outcome(await send("/docs", { method: "POST" }))).toBe("405 parent");
});

test("one document has both, with readable ids and each API's schemes", async () => {
  const child = billing({ security: true, auth: { schemes: keyed("inner") }, openapi: { tags: [{ name: "Bills" }] } });
  child.post("/invoices", { operationId: "createInvoice" }, () => {});
  const { api, send } = testApi({ auth: { schemes: keyed("outer") } });
  api.mount("/billing", child, { operationIdPrefix: "billing", security: true });
  api.mount("/old", child);

  const { document } = api.openapi();
  await expectValidDocument(document);
  expect(api.operations.map(({ id }) => id)).toEqual([
    "billingGetInvoicesById",
    "billingCreateInvoice",
    "getOldInvoicesById",
    "createInvoice",
  ]);
  expect(document.paths["/billing/invoices"].post.security).toEqual([{ outer: [], inner: [] }]);
  expect(document.paths["/old/invoices"].post.security).toEqual([{ inner: [] }]);
  expect(document.tags).toEqual([{ name: "Bills" }]);
  expect(api.operation("billingCreateInvoice").url()).toBe("/billing/invoices");
  expect((await send("/billing/openapi.json")).status).toBe(404);
});

test("each API sees only the principal that its own schemes found", async () => {
  const seen = [];
  const note = (who, ctx) => seen.push(`${who}: ${ctx.principal?.from}`);
  const side = (name) => ({
    use: [provide((ctx) => note(`${name} provider`, ctx) && {})],
    auth: { schemes: keyed(name), authorize: (principal) => note(`${name} authorize`, { principal }) > 0 },
  });
  const security = (name) => ({ resource: (_, ctx) => String(note(`${name} resource`, ctx)) });
  const child = testApi(side("inner")).api;
  child.get("/closed", { security: security("inner") }, (_, ctx) => void note("handler", ctx));
  child.get("/open", {}, (_, ctx) => void note("handler", ctx));
  const { api, send } = testApi({ ...side("outer"), security: security("outer") });
  api.mount("/", child);

  const headers = { outer: "a", inner: "b" };
  await send("/closed", { headers });
  expect(seen.splice(0)).toEqual([
    ...["outer provider: outer", "inner provider: inner", "outer resource: outer", "outer authorize: outer"],
    ...["inner resource: inner", "inner authorize: inner", "handler: inner"],
  ]);
  await send("/open", { headers });
  expect(seen).toEqual([
    ...["outer provider: outer", "inner provider: undefined", "outer resource: outer", "outer authorize: outer"],
    "handler: undefined",
  ]);
  expect((await send("/closed", { headers: { outer: "a" } })).status).toBe(401);
});

test("keeps its own error model and onError", async () => {
  const errorModel = { schema: z.object({ code: z.int() }), map: ({ status }) => ({ code: status }) };
  const child = testApi({ errorModel });
  child.api.get("/", {}, () => Promise.reject(new Error("broken")));
  const { api, send, errors } = testApi();
  api.mount("/child", child.api);
  expect(await (await send("/child")).json()).toEqual({ code: 500 });
  expect(await (await send("/child/x")).json()).toEqual({ code: 404 });
  expect([errors.length, child.errors.length]).toEqual([0, 1]);
});

test.each([
  ["/", undefined, ""],
  ["/t/{tenant}", undefined, "/t/caf%C3%A9%2F1"],
  ["/shop", { versions: ["1", "2"], default: "2", path: "/v{version}" }, "/v1/shop"],
])("mounted at %s, a handler's links to its own API work", async (prefix, versioning, base) => {
  const child = testApi().api;
  const invoice = child.get("/invoices/{id}", {}, () => {});
  child.get("/link", { output: z.string() }, (_, ctx) => ctx.baseUrl + invoice.url({ path: { id: 7 } }));
  const { api, send } = testApi({ versioning });
  api.mount(prefix, child);
  expect(await (await send(`${base}/link`)).json()).toBe(`http://localhost${base}/invoices/7`);
});
