import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { expectValidDocument } from "../support/documents.js";
import { EXAMPLES, startExample } from "../support/examples.js";

test.each(EXAMPLES)("%s starts, and serves valid 3.1 and 3.0 documents", { timeout: 120_000 }, async (name) => {
  const url = await startExample(name);
  const base = url + (name.endsWith("-adapter") ? "/api" : "");
  for (const [path, version] of [
    ["/openapi.json", "3.1.1"],
    ["/openapi-3.0.json", "3.0.3"],
  ]) {
    const document = await (await fetch(base + path)).json();
    expect(document.openapi).toBe(version);
    expect(Object.keys(document.paths)).not.toEqual([]);
    await expectValidDocument(document);
  }
});

test("every example has a test of its own", () => {
  const tests = readdirSync("test/examples");
  expect(EXAMPLES.filter((name) => !existsSync(`examples/${name}/main.ts`))).toEqual([]);
  expect(EXAMPLES.filter((name) => !tests.includes(`${name}.test.ts`))).toEqual([]);
});
