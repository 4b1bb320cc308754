import { expect, test } from "vitest";
import { z } from "zod";
import { form, jsonArray, ndjson, yamlFormat } from "zornica";
import { parseJson } from "../../src/formats/json.js";
import { testApi } from "../support/server.js";
import { hex, refusal } from "./support.js";

const TOO_MANY = /The body has too many objects with numbers as keys/;
const list = (item, count) => JSON.stringify(Array(count).fill(item));

test("the limit spares ordinary data, and rises with bodyBytes", () => {
  const byId = Object.fromEntries(Array.from({ length: 50_000 }, (_, id) => [id, id]));
  for (const text of [JSON.stringify(byId), list({ 200: 9, 404: 1 }, 10_000), list({ 2025: 1, 2026: 2 }, 40_000)]) {
    expect(refusal(() => parseJson(text, 64))).toBe("accepted");
  }
  const costly = list({ 1000: 1 }, 10_000);
  expect(refusal(() => parseJson(costly, 64))).toMatch(TOO_MANY);
  expect(refusal(() => parseJson(costly, 64, 2 ** 21))).toBe("accepted");
});

test.each(['"01000":1', '"1000.0":1', '"1e3":1', '"\u00a01000":1', '"1000":1,"9000":1', '"09000":1,"01000":1'])(
  "{%s} counts, since a schema may convert or drop a key",
  (members) => {
    expect(refusal(() => parseJson(`[${`{${members}},`.repeat(10_000)}{}]`, 64))).toMatch(TOO_MANY);
  },
);

const COUNT = 2500;
const COSTLY = { 1000: 1, 2500: 1 };
const Tree = z.record(z.string(), z.union([z.lazy(() => Tree), z.number()]));
const fields = Array.from({ length: 300 }, (_, n) => `a[k${n}]${"[1000]".repeat(30)}=1`).join("&");

test.each([
  ["application/json", z.unknown(), list(COSTLY, COUNT)],
  ["application/yaml", z.unknown(), list(COSTLY, COUNT)],
  ["application/cbor", z.unknown(), hex(`9f${"a21903e8011909c401".repeat(COUNT)}ff`)],
  ["application/x-www-form-urlencoded", form(z.object({ a: Tree })), fields],
  ["application/x-ndjson", ndjson(z.unknown()), `${JSON.stringify(COSTLY)}\n`.repeat(COUNT)],
  ["application/json", jsonArray(z.unknown()), list(COSTLY, COUNT)],
])("a body in %s gets a 413 past the limit", async (type, declared, body) => {
  const { api, send } = testApi({ formats: { "application/yaml": await yamlFormat() } });
  api.post("/", { input: { body: declared } }, async (input) => {
    if (Symbol.asyncIterator in input.body) for await (const _item of input.body);
  });
  const response = await send("/", { method: "POST", headers: { "content-type": type }, body });
  expect(await response.json()).toMatchObject({ status: 413, detail: expect.stringMatching(TOO_MANY) });
});
