import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { seeded } from "../support/property.js";
import { testApi } from "../support/server.js";
import { echo, sendTarget } from "./support.js";

// The kinds of segment, from the most specific. `#` becomes the position, so one position has one name for each kind.
const KINDS = [
  { text: "a", pattern: /^a$/ },
  { text: "7", pattern: /^7$/ },
  { text: "x.json", pattern: /^x\.json$/ },
  { text: "", pattern: /^$/ },
  { text: "{file#}.json", pattern: /^(.+)\.json$/ },
  { text: "{n#}-{slug#}", pattern: /^(\d+)-(.+)$/, where: { "n#": "int" } },
  { text: "{left#}-{right#}", pattern: /^(.+)-(.+)$/ },
  { text: "{pick#}", pattern: /^(a|b)$/, where: { "pick#": ["a", "b"] } },
  { text: "{int#}", pattern: /^(\d+)$/, where: { "int#": "int" } },
  { text: "{word#}", pattern: /^([a-c]+)$/, where: { "word#": /[a-c]+/ } },
  { text: "{any#}", pattern: /^(.+)$/ },
  { text: "{*rest#}", pattern: /^(.*)$/ },
];
const REST = KINDS.length - 1;

const routes = fc.uniqueArray(
  fc.record({
    method: fc.constantFrom("GET", "POST"),
    kinds: fc.array(fc.nat(REST), { minLength: 1, maxLength: 3 }).filter((kinds) => !kinds.slice(0, -1).includes(REST)),
  }),
  { minLength: 1, maxLength: 25, size: "max", selector: ({ method, kinds }) => `${method} ${kinds}` },
);
const TEXTS = ["a", "b", "cab", "7", "42", "x.json", "a.b.json", ".json", "7-a-b", "a-b-c", "7-", "a-b.json", "z", ""];
const requests = fc.array(
  fc.tuple(fc.constantFrom("GET", "POST", "PUT"), fc.array(fc.constantFrom(...TEXTS), { minLength: 1, maxLength: 4 })),
  { minLength: 20, maxLength: 20 },
);

/** The reference tries every route in turn, with a RegExp for each segment. */
function capture({ kinds }, segments) {
  const texts =
    kinds.at(-1) === REST && segments.length >= kinds.length
      ? [...segments.slice(0, kinds.length - 1), segments.slice(kinds.length - 1).join("/")]
      : segments;
  const matches = texts.map((text, at) => KINDS[kinds[at]]?.pattern.exec(text));
  return texts.length === kinds.length && matches.every(Boolean) ? matches.flatMap((match) => match.slice(1)) : null;
}

function reference(all, method, segments) {
  const matching = all.filter((route) => capture(route, segments));
  const order = ({ kinds }) => String.fromCharCode(...kinds);
  const [best] = matching.filter((route) => route.method === method).sort((a, b) => (order(a) < order(b) ? -1 : 1));
  if (best) return { status: 200, id: idOf(best), values: capture(best, segments) };
  if (matching.length === 0) return { status: 404 };
  const has = (name) => matching.some((route) => route.method === name);
  const allow = [has("GET") && "GET", has("POST") && "POST", "OPTIONS", has("GET") && "HEAD"];
  return { status: 405, allow: allow.filter(Boolean).join(", ") };
}

const idOf = ({ method, kinds }) => `${method}_${kinds.join("_")}`;

function build(all) {
  const { api, errors } = testApi({ paths: { openapi: false, schemas: false } });
  for (const route of all) {
    const kinds = route.kinds.map((kind) => KINDS[kind]);
    const path = kinds.map(({ text }, at) => `/${text.replaceAll("#", at)}`).join("");
    const where = kinds.flatMap(({ where = {} }, at) =>
      Object.entries(where).map(([name, constraint]) => [name.replace("#", at), constraint]),
    );
    api.route(route.method, path, { operationId: idOf(route), where: Object.fromEntries(where), ...echo.spec }, echo);
  }
  return { api, errors };
}

test("the router agrees with a naive matcher, in any order of registration", async () => {
  const seen = new Set();
  const shuffled = routes.chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  await fc.assert(
    fc.asyncProperty(shuffled, requests, async (all, asked) => {
      const apis = [build(all).api, build(all.toReversed()).api];
      for (const [method, segments] of asked) {
        const expected = reference(all, method, segments);
        seen.add(expected.status);
        for (const api of apis) {
          const { status, headers, body } = await sendTarget(api, method, `/${segments.join("/")}`);
          const found = status === 200 ? { id: body.id, values: Object.values(body.path) } : {};
          expect({ status, allow: headers.get("allow"), ...found }).toEqual(expected);
        }
      }
    }),
    seeded(150),
  );
  expect([...seen].sort()).toEqual([200, 404, 405]);
});

test("no request target gets a 500", async () => {
  const { api, errors } = testApi({ versioning: { versions: ["1"], path: "/v{version}", query: "v" } });
  api.get("/a/{x}2{y}", { where: { x: /.+/u }, ...echo.spec }, echo);
  api.get("/a/{from}F{to}5", echo.spec, echo);
  api.get("/{day}/{at}", { where: { day: "date", at: "date-time" }, ...echo.spec }, echo);
  api.get("/{list}", { input: { path: z.object({ list: z.array(z.int()) }) }, ...echo.spec }, echo);
  api.group("", { version: "1" }).get("/é/{*rest}", { where: { rest: /[^x]*/ }, ...echo.spec }, echo);
  const child = testApi().api;
  child.get("/a", echo.spec, echo);
  api.mount("/t/{tenant}", child);

  const pieces = [
    ..."/ / / / a t é v1 v9 schemas docs % %2 %25 %2F %2f %2e %00 %C3%A9 %C3 %ED%A0%80 . .. ? ?v= # \\ ; , 2 F 5".split(
      " ",
    ),
    ...["{x}", "*", "\ud800", " ", "__proto__", "constructor", "2026-02-30", "0000-00-00", "http://"],
  ];
  const piece = fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...pieces) }, fc.string({ unit: "binary" }));
  const start = fc.constantFrom("", "/", "/a/", "/v1/é/", "/t/", "/schemas/");
  const method = fc.constantFrom("GET", "GET", "HEAD", "OPTIONS", "PROPFIND");
  await fc.assert(
    fc.asyncProperty(method, start, fc.array(piece, { maxLength: 8 }), async (method, start, rest) => {
      const { status } = await sendTarget(api, method, start + rest.join(""));
      expect(errors).toEqual([]);
      expect([200, 204, 400, 404, 405, 422]).toContain(status);
    }),
    seeded(5000),
  );
});
