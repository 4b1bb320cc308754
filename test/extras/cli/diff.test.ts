import { once } from "node:events";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { readDocument } from "../../../src/extras/cli/documents.js";
import { scratch, start, zornica } from "./run.js";

const file = scratch();
const documentOf = (name: string, paths: object) => file(name, JSON.stringify({ openapi: "3.1.0", paths }));
const empty = documentOf("empty.json", {});
const one = file("one.yaml", "openapi: 3.0.3\npaths:\n  /a:\n    get: {}\n");

test("a breaking change exits with 1, a compatible one with 0", async () => {
  expect(await zornica("diff", one, empty)).toEqual({
    code: 1,
    stdout: `GET /a
  breaking      The operation was removed. [operation-removed]

1 breaking, 0 that cannot be judged, 0 compatible.
`,
    stderr: "",
  });
  const { code, stdout } = await zornica("diff", empty, one, "--json");
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { breaking: false, changes: [{ code: "operation-added" }] }]);
});

test("what cannot be judged is shown, and fails only under --strict", async () => {
  const external = documentOf("external.json", { "/a": { $ref: "a.yaml" } });
  const stdout = expect.stringContaining("cannot judge  a.yaml is not in the document");
  expect(await zornica("diff", external, external)).toMatchObject({ code: 0, stdout });
  expect(await zornica("diff", external, external, "--strict")).toMatchObject({ code: 1, stdout });
});

test.each([
  [file("missing.json"), "missing.json: there is no such file"],
  [file("swagger.json", '{ "swagger": "2.0" }'), "swagger.json is Swagger 2.0"],
])("unreadable input exits with 2", async (path, cause) => {
  expect(await zornica("diff", one, path)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(cause) });
});

test("control characters in a document stay text", async () => {
  const path = "/\u001b[2J\n\u009b";
  const document = documentOf("controls.json", { [path]: { get: {} } });
  expect((await zornica("diff", document, empty)).stdout).toContain("GET /\\u001b[2J\\u000a\\u009b\n");
  const { stdout } = await zornica("diff", document, empty, "--json");
  expect(stdout).toMatch(/^[\n -~]+$/);
  expect(JSON.parse(stdout).changes[0].operation).toBe(`GET ${path}`);
});

describe("more output than a pipe holds", () => {
  const paths = Array.from({ length: 10_000 }, (_, index) => [`/${index}`, { get: {} }]);
  const large = documentOf("large.json", Object.fromEntries(paths));

  test("arrives whole", async () => {
    const { code, stdout } = await zornica("diff", large, empty, "--json");
    expect([code, JSON.parse(stdout).changes.length]).toEqual([1, 10_000]);
  });

  test("can be left unread", async () => {
    const child = start("diff", empty, large);
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, "close")])).toEqual(["", [0, null]]);
  });
});

describe.each([
  ["JSON", '{\n"title": "Зорница\\nb"\n}\n'],
  ["YAML", "title: |-\n  Зорница\n  b\n"],
])("%s is read", (_, source) => {
  const utf16 = (content: string) => Buffer.from(content, "utf16le");
  test.each([
    ["with a byte-order mark", `\ufeff${source}`],
    ["with CRLF", source.replaceAll("\n", "\r\n")],
    ["with CR", source.replaceAll("\n", "\r")],
    ["as UTF-16LE", utf16(`\ufeff${source}`)],
    ["as UTF-16BE", utf16(`\ufeff${source}`).swap16()],
    ["as unmarked UTF-16", utf16(source)],
  ])("%s", async (_, content) => {
    expect(await readDocument(file("variant", content))).toEqual({ title: "Зорница\nb" });
  });
});

test.each([
  ["a.yaml", Buffer.from("a: 1\nb: caf\xe9\n", "latin1"), "is not valid UTF-8 at line 2"],
  ["a.yaml", Buffer.from([0xff, 0xfe, 0, 0]), "is UTF-32"],
  ["a.yaml", "a: 1\nb: c: d\n", /is not valid YAML: .* at line 2/],
  ["a.json", '{\n"a": 1,\n}', /is not valid JSON: .* at line 3/],
  ["a.json", "\n", "is empty"],
])("a fault in %s is named", async (name, content, cause) => {
  await expect(readDocument(file(name, content))).rejects.toThrow(cause);
});
