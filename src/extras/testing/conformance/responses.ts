import { z } from "zod";
import { binary, jsonArray, ndjson, problem, sse } from "../../../index.js";
import { topic } from "./case.js";
import { check, faults, gives, hasHeader, hasStatus, omits, refuses, same } from "./expect.js";
import { postJson } from "./requests.js";

const define = topic("responses");
const output = z.unknown();
const CBOR = "application/cbor";
const accept = (types: string): RequestInit => ({ headers: { accept: types } });

const MODIFIED = "Sun, 01 Mar 2026 12:00:00 GMT";
const EARLIER = "Sun, 01 Mar 2026 11:59:59 GMT";
/** Against the tag `"v1"` and a time half a second past MODIFIED. */
const PRECONDITIONS: readonly [method: string, headers: Record<string, string>, status: number][] = [
  ["GET", { "if-none-match": '"v1"' }, 304],
  ["GET", { "if-none-match": '"v0", W/"v1"' }, 304],
  ["GET", { "if-none-match": "*" }, 304],
  ["HEAD", { "if-none-match": '"v1"' }, 304],
  ["GET", { "if-none-match": '"v0"', "if-modified-since": MODIFIED }, 200],
  ["GET", { "if-modified-since": MODIFIED }, 304],
  ["GET", { "if-modified-since": EARLIER }, 200],
  ["GET", { "if-modified-since": "yesterday" }, 200],
  ["GET", { "if-match": '"v0"', "if-none-match": '"v1"' }, 412],
  ["PUT", { "if-match": '"v0", "v1"' }, 200],
  ["PUT", { "if-match": "*" }, 200],
  ["PUT", { "if-match": 'W/"v1"' }, 412],
  ["PUT", { "if-none-match": "*" }, 412],
  ["PUT", { "if-unmodified-since": MODIFIED }, 200],
  ["PUT", { "if-unmodified-since": EARLIER }, 412],
  ["PUT", { "if-match": '"v1"', "if-unmodified-since": EARLIER }, 200],
];

export const responseCases = [
  define("fields outside the schema are not sent, in any format or stream", async ({ api, ask }) => {
    const Team = z.object({ members: z.array(z.object({ name: z.string() })) });
    const team = { secret: "hunter2", members: [{ name: "Ada", secret: "hunter2" }] };
    api.get("/one", { output: Team }, () => team);
    api.get("/lines", { output: ndjson(Team) }, () => [team]);
    api.get("/array", { output: jsonArray(Team) }, () => [team]);
    api.get("/events", { output: sse({ team: Team }) }, () => [{ event: "team" as const, data: team }]);
    const answers = await Promise.all(["/one", "/lines", "/array", "/events"].map((path) => ask(path)));
    for (const answer of [...answers, await ask("/one", accept(CBOR))]) {
      check(answer.text.includes("Ada"), `${answer.label} to hold the declared field`);
      omits(answer, "hunter2");
    }
  }),

  define("writeOnly fields never leave, and readOnly fields never enter", async ({ api, ask }) => {
    const User = z.object({ id: z.int().meta({ readOnly: true }), password: z.string().meta({ writeOnly: true }) });
    api.post("/users", { input: { body: User }, output: User }, ({ body }) => ({ ...body, id: body.id ?? 1 }));
    for (const sent of [{ password: "p" }, { id: 9, password: "p" }]) {
      gives(await ask("/users", postJson(sent)), { id: 1 });
    }
  }),

  define("a throw or a broken result is a 500 that only onError knows the cause of", async ({ api, ask, errors }) => {
    const cause = new Error("hunter2");
    api.get("/throws", {}, () => Promise.reject(cause));
    api.get("/breaks", { output: z.object({ n: z.int() }) }, () => ({ n: "hunter2" as never }));
    for (const path of ["/throws", "/breaks"]) {
      const answer = await ask(path);
      refuses(answer, 500);
      omits(answer, "hunter2");
    }
    check(errors.length === 2 && errors[0] === cause, "onError to get each cause once");
  }),

  define("dates, bigints and codecs are encoded", async ({ api, ask }) => {
    const Cents = z.codec(z.string(), z.int(), { decode: Number, encode: (cents) => (cents / 100).toFixed(2) });
    const Row = z.object({ at: z.date(), id: z.int64(), price: Cents });
    api.get("/row", { output: Row }, () => ({ at: new Date(0), id: 9007199254740993n, price: 150 }));
    gives(await ask("/row"), { at: "1970-01-01T00:00:00.000Z", id: "9007199254740993", price: "1.50" });
  }),

  define("validation errors do not repeat the value", async ({ api, ask }) => {
    const Fields = z.object({ n: z.int(), kind: z.enum(["a"]) });
    api.post("/in", { input: { query: Fields, body: Fields } }, () => {});
    const answer = await ask("/in?n=hunter2&kind=hunter2", postJson({ n: "hunter2", kind: "hunter2" }));
    faults(answer, "query.n", "query.kind", "body.n", "body.kind");
    omits(answer, "hunter2");
  }),

  define("Accept picks the format", async ({ api, ask }) => {
    api.get("/n", { output }, () => 1);
    const choices = {
      [CBOR]: CBOR,
      "application/json;q=0.5, application/cbor;q=0.9": CBOR,
      "application/json;q=0, application/cbor;q=0.1": CBOR,
      "application/cbor;q=0, application/*": "application/json",
      "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8": "application/json",
      "image/png": "application/json",
    };
    for (const [types, chosen] of Object.entries(choices)) {
      const answer = await ask("/n", accept(types));
      hasHeader(answer, "content-type", chosen);
      hasHeader(answer, "vary", /\baccept(?!-)/i);
      same([...answer.bytes], chosen === CBOR ? [1] : [49], "the body");
    }
  }),

  define(
    "under strictAccept, no match is a 406",
    async ({ api, ask }) => {
      api.get("/n", { output }, () => 1);
      refuses(await ask("/n", accept("image/png")), 406);
    },
    { strictAccept: true },
  ),

  define("a problem has its media type and its headers", async ({ api, ask }) => {
    api.get("/busy", { output }, () => Promise.reject(problem(429, "Slow down", { headers: { "retry-after": "7" } })));
    const answer = await ask("/busy");
    same(refuses(answer, 429).detail, "Slow down", "the detail");
    hasHeader(answer, "retry-after", "7");
    hasHeader(await ask("/busy", accept(CBOR)), "content-type", "application/problem+cbor");
  }),

  define("the declared status and headers are sent, and a 204 has no body", async ({ api, ask }) => {
    const headers = z.object({ Location: z.string() });
    api.post("/new", { output: { status: 201, headers, body: output } }, () => ({
      headers: { Location: "/7" },
      body: 7,
    }));
    api.get("/old", { output: { status: 308, headers } }, () => ({ headers: { Location: "/new" } }));
    api.delete("/new", {}, () => {});
    for (const [method, path, status, location, body] of [
      ["POST", "/new", 201, "/7", "7"],
      ["GET", "/old", 308, "/new", ""],
      ["DELETE", "/new", 204, null, ""],
    ] as const) {
      const answer = await ask(path, { method });
      same([answer.status, answer.headers.get("location"), answer.text], [status, location, body], answer.label);
      if (status === 204) hasHeader(answer, "content-type", null);
    }
  }),

  define("each cookie has its own line, and a list keeps every member", async ({ api, ask }) => {
    api.get("/login", {}, (_, ctx) => {
      ctx.setCookie("a", "1", { expires: new Date(0) });
      ctx.setCookie("b", "2");
      ctx.setHeader("link", ["</a>", "</b>"]);
    });
    const answer = await ask("/login");
    const cookies = answer.headers.getSetCookie().map((line) => line.split(";")[0]);
    same(cookies, ["a=1", "b=2"], "the cookies");
    hasHeader(answer, "link", "</a>, </b>");
  }),

  define("a line break cannot start a header or an event", async ({ api, ask }) => {
    const forged = "a\r\nx-forged: 1";
    api.get("/header", {}, (_, ctx) => ctx.setHeader("x-note", forged));
    api.get("/cookie", {}, (_, ctx) => ctx.setCookie("note", forged));
    api.get("/file", { output: binary() }, () => new File(["x"], forged));
    api.get("/event", { output: sse({ note: z.string() }) }, () => [{ event: "note" as const, data: forged }]);
    api.get("/id", { output: sse({ note: z.int() }) }, () => [{ event: "note" as const, data: 1, id: forged }]);
    const statuses = { "/header": 500, "/cookie": 204, "/file": 200, "/event": 200, "/id": 500 };
    for (const [path, status] of Object.entries(statuses)) {
      const answer = await ask(path);
      hasStatus(answer, status);
      hasHeader(answer, "x-forged", null);
      omits(answer, "\nx-forged");
    }
  }),

  define("preconditions follow RFC 9110", async ({ api, ask }) => {
    for (const method of ["GET", "PUT"] as const) {
      api.route(method, "/note", { conditional: true, output }, (_, ctx) => {
        ctx.checkPreconditions({ etag: "v1", lastModified: new Date(Date.parse(MODIFIED) + 500) });
        return "note";
      });
    }
    for (const [method, headers, status] of PRECONDITIONS) {
      const answer = await ask("/note", { method, headers });
      same(answer.status, status, `the status of ${method} with ${JSON.stringify(headers)}`);
      if (status === 304) same([answer.headers.get("etag"), answer.text], ['"v1"', ""], "the ETag and body of a 304");
    }
  }),
];
