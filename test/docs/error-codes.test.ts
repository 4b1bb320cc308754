import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/http/limits.js";

const read = (path) => readFileSync(path, "utf8");
const found = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match.slice(1).filter(Boolean)).flat();
const distinct = (...lists) => [...new Set(lists.flat())].sort();

/** The code under these folders, without its comments, whose examples are not the framework's own answers. */
function sourceOf(...roots) {
  return roots
    .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => `${root}/${name}`))
    .filter((path) => path.endsWith(".ts") && !/^src.extras.(testing|client|cli)\b/.test(path))
    .map((path) => read(path).replace(/^\s*(\/\/|\/?\*).*$/gm, ""))
    .join("\n");
}

test("docs/errors.md lists exactly the statuses that the framework sends", () => {
  const source = sourceOf("src", "adapters");
  const sent = distinct(
    found(source, /\b[pP]roblem\(\s*(\d{3})/g),
    found(source, /status\?: ([45]\d\d) \| ([45]\d\d)/g),
  );
  expect(found(read("docs/errors.md"), /^\| (\d{3}) \|/gm)).toEqual(sent);
});

test("docs/errors.md lists exactly the validation codes, Zod's and our own", () => {
  const zod = found(read("node_modules/zod/v4/core/errors.d.ts"), /readonly code: "(\w+)"/g);
  const own = found(sourceOf("src/input", "src/schema"), /\bcode: "(\w+)"|\bfault\(\w+, "(\w+)"|issue\.type, "(\w+)"/g);
  const [, section] = /### Codes(.*?)\n## /s.exec(read("docs/errors.md"));
  expect(distinct(found(section, /^\| `(\w+)` \|/gm))).toEqual(distinct(zod, own));
});

test("docs/limits.md lists every limit with its default", () => {
  const rows = read("docs/limits.md").matchAll(/^\| `(\w+)` \| ([\d,]+)( MiB)? \|/gm);
  const listed = Array.from(rows, ([, name, figure, mib]) => [name, figure.replace(",", "") * (mib ? 2 ** 20 : 1)]);
  expect(Object.fromEntries(listed)).toEqual(DEFAULT_LIMITS);
});
