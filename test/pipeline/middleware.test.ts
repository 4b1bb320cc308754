import { describe, expect, test } from "vitest";
import { z } from "zod";
import { bearerAuth, middleware, ndjson, problem, problemType, provide, Reply, text, transformer } from "zornica";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

function tracing() {
  const trace = [];
  const step = (name, options?) =>
    middleware(
      async (_, next) => {
        trace.push(name);
        const reply = await next();
        trace.push(`${name} ${reply.status}`);
        return reply;
      },
      { name, ...options },
    );
  return { trace, step };
}

describe("middleware", () => {
  test("runs outer to inner, then authentication, providers and the handler", async () => {
    const { trace, step } = tracing();
    const verify = (name) => trace.push("verify") && { name };
    const { api, send } = testApi({ use: [step("api")], auth: { schemes: { bearer: bearerAuth({ verify }) } } });
    const tenant = provide(async (ctx) => ({ tenant: ctx.principal.name }), { name: "tenant" });
    const group = api.group("", { security: true, use: [tenant, step("group")] });
    const use = [step("own"), provide((ctx) => ({ plan: `${ctx.state.tenant}'s` }))];
    const operation = group.get("/", { use }, (_, ctx) => {
      trace.push(ctx.state.plan);
      throw problem(409);
    });

    await send("/", { headers: { authorization: "Bearer ada" } });
    expect(trace).toEqual(["api", "group", "own", "verify", "ada's", "own 409", "group 409", "api 409"]);
    expect(operation.middleware).toEqual(["api", "group", "own", "tenant", "(anonymous)"]);
  });

  test.each([
    ["GET", "/nothing", {}, ["api", "api 404"]],
    ["GET", "/%zz", {}, ["api", "api 400"]],
    ["PUT", "/x", {}, ["api", "api 405"]],
    ["OPTIONS", "/x", {}, ["api", "api 204"]],
    ["OPTIONS", "/x", { "access-control-request-method": "GET" }, ["api", "cors", "cors 204", "api 204"]],
  ])("with no operation, %s %s %j runs %j", async (method, path, headers, expected) => {
    const { trace, step } = tracing();
    const { api, send } = testApi({ use: [step("api")] });
    api.group("/x", { use: [step("group"), step("cors", { preflight: true })] }).get("/", {}, () => {});
    await send(path, { method, headers });
    expect(trace).toEqual(expected);
  });

  test.each([
    [() => new Reply(202), 202, undefined],
    [async () => new Response("made", { status: 201 }), 201, undefined],
    [() => problem(429), 429, undefined],
    [() => Promise.reject(problem(402)), 402, undefined],
    [() => {}, 500, "The middleware mine must return the result of next()"],
    [() => new Reply(99), 500, "gave the status 99"],
    [() => new Reply(200, { a: 1 }), 500, "Serialize it first"],
    [(_, next) => next() && next(), 500, "called next() twice"],
  ])("middleware that answers by itself gives $1 (%#)", async (wrap, status, message) => {
    const { api, send, errors } = testApi();
    api.get("/", { use: [middleware(wrap, { name: "mine" })] }, () => {});
    expect((await send("/")).status).toBe(status);
    expect(errors.map(String)).toEqual(message ? [expect.stringContaining(message)] : []);
  });

  test("the errors of middleware and providers reach the document", async () => {
    const Unpaid = problemType({ type: "urn:unpaid", status: 402, title: "Unpaid" });
    const { api } = testApi({ use: [middleware((_, next) => next(), { errors: [429] })] });
    api.group("/a", { use: [provide(() => ({}), { errors: [Unpaid] })] }).get("/", {}, () => {});
    api.get("/b", {}, () => {});
    const { document } = api.openapi();
    await expectValidDocument(document);
    expect(Object.keys(document.paths["/a"].get.responses)).toEqual(["204", "402", "429", "500"]);
    expect(Object.keys(document.paths["/b"].get.responses)).toEqual(["204", "429", "500"]);
  });

  test.each([
    [() => Promise.reject(problem(404)), 404],
    [() => problem(403), 403],
    [() => new Response(null, { status: 403 }), 500],
  ])("a provider that refuses stops the request (%#)", async (resolve, status) => {
    const { api, send } = testApi();
    api.get("/", { use: [provide(resolve)] }, () => {});
    expect((await send("/")).status).toBe(status);
  });
});

describe("transformers", () => {
  const wrapIn = (key) =>
    transformer(async (body) => ({ [key]: body }), { schema: (body) => z.object({ [key]: body }) });

  test("run from the operation outwards on the encoded body, and the document follows", async () => {
    const { api, send } = testApi({ transform: [wrapIn("api")] });
    const year = (body) => ({ ...body, at: body.at.slice(0, 4) });
    const spec = { output: z.object({ at: z.date() }), transform: [year, wrapIn("own")] };
    api.group("", { transform: [wrapIn("group")] }).get("/", spec, () => ({ at: new Date(0), secret: 1 }));

    expect(await (await send("/")).json()).toEqual({ api: { group: { own: { at: "1970" } } } });
    const { document } = api.openapi();
    await expectValidDocument(document);
    const { schema } = document.paths["/"].get.responses[200].content["application/json"];
    expect(schema.properties.api.properties.group.properties.own.required).toEqual(["at"]);
  });

  test("leave text, streams, problems and the document alone", async () => {
    const { api, send } = testApi({ transform: [wrapIn("data")] });
    api.get("/text", { output: text("text/plain") }, () => "plain");
    api.get("/items", { output: ndjson(z.int()) }, async function* () {
      yield 1;
    });
    api.get("/problem", { output: z.int() }, () => Promise.reject(problem(409)));
    expect(await (await send("/text")).text()).toBe("plain");
    expect(await (await send("/items")).text()).toBe("1\n");
    expect(await (await send("/problem")).json()).toMatchObject({ status: 409 });
    expect(await (await send("/openapi.json")).json()).toHaveProperty("openapi");
  });
});

describe("validate", () => {
  test("sees typed input and state, and its errors are the 422", async () => {
    const { api, send } = testApi({ use: [provide(() => ({ most: 5 }))] });
    const fault = { code: "over_plan", message: "Too many", location: "query.n" };
    const validate = async ({ query }, ctx) => (query.n > ctx.state.most ? [{ ...fault, secret: 1 }] : []);
    api.get("/", { input: { query: z.object({ n: z.int() }) }, validate }, () => {});

    expect((await send("/?n=5")).status).toBe(204);
    expect(await (await send("/?n=6")).json()).toEqual(expect.objectContaining({ status: 422, errors: [fault] }));
    expect((await (await send("/?n=x")).json()).errors).toMatchObject([{ code: "invalid_type" }]);
  });

  test.each([[false], ["wrong"], [["wrong"]], [{ message: "wrong" }]])("a result of %j is a fault", async (result) => {
    const { api, send, errors } = testApi();
    api.get("/", { validate: () => result }, () => {});
    expect((await send("/")).status).toBe(500);
    expect(String(errors)).toContain("validate must give a list");
  });
});
