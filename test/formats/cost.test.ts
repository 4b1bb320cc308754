import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

/** Of the bodies in costly-bodies.js, one for each limit and each kind of body. All of them would take over a minute. */
const STATUSES = {
  "json: integer keys: records": 413,
  "json: integer keys, within the limit: records": 204,
  "yaml: numbers: anything": 413,
  "yaml: numbers, within the limit: anything": 204,
  "yaml: aliases of aliases: anything": 400,
  "cbor: empty maps: json": 413,
  "cbor: integer keys: records": 413,
  "cbor: deep numbers: echo": 200,
  "cbor: lengths that lie: anything": 400,
  "text: control characters: anything": 204,
  "urlencoded: fields: anything": 400,
  "urlencoded: integer keys: tree": 413,
  "multipart: parts: anything": 400,
  "multipart: integer keys in JSON parts: anything": 413,
  "ndjson: integer keys: tree": 413,
  "jsonArray: integer keys: tree": 413,
};

test("the costliest bodies are answered within a heap of 256 MB", { timeout: 120_000 }, async () => {
  const args = ["--max-old-space-size=256", "test/formats/costly-bodies.js", ...Object.keys(STATUSES)];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  const results = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(Object.fromEntries(results.map(({ name, status }) => [name, status]))).toEqual(STATUSES);
  // A body over the limit on bytes would be refused without testing anything.
  expect(results.filter(({ bytes }) => bytes > 2 ** 20)).toEqual([]);
});
