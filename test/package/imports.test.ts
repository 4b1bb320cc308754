import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const FILES = ["adapters", "src", "openapi"].flatMap((root) =>
  readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(root, name)),
);

/** Every import of the source. `to` is a file of the project or a package; `typeOnly` ones leave no trace at run time. */
const IMPORTS = FILES.flatMap((from) => {
  const source = readFileSync(from, "utf8");
  const names = (text) => ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
  const compilerOptions = { module: "esnext", target: "esnext", verbatimModuleSyntax: true };
  const kept = names(ts.transpileModule(source, { compilerOptions }).outputText);
  return names(source).map((name) => ({
    from,
    to: name.startsWith(".") ? join(dirname(from), name).replace(/\.js$/, ".ts") : name,
    typeOnly: !kept.includes(name),
  }));
});

const OPTIONAL = /^src\/(middleware|otel|client|testing|static|cli)\//;
const CORE = /^src\/(?!index\.ts|middleware|otel|client|testing|static|cli)/;

test.each([
  ["openapi/ knows nothing else", ({ from, to }) => /^openapi/.test(from) && /^(src|adapters)\//.test(to)],
  ["src/ knows no adapter", ({ from, to }) => /^src/.test(from) && /^adapters/.test(to)],
  [
    "the core knows no optional feature",
    ({ from, to }) => /^src/.test(from) && !OPTIONAL.test(from) && OPTIONAL.test(to),
  ],
  [
    "a stage does not know src/api",
    ({ from, to }) => CORE.test(from) && !/^src\/api/.test(from) && /^src\/(api|index)/.test(to),
  ],
  ["the schema seam knows no stage", ({ from, to }) => /^src\/schema/.test(from) && /^src\/(?!schema)/.test(to)],
  [
    "adapters and optional features run on the public core",
    ({ from, to, typeOnly }) => (/^adapters/.test(from) || OPTIONAL.test(from)) && CORE.test(to) && !typeOnly,
  ],
  [
    "only the schema seam, and the suite that declares APIs, know a schema library",
    ({ from, to }) => /^(zod|valibot|arktype)/.test(to) && !/^src\/(schema|testing\/conformance)\//.test(from),
  ],
  [
    "only Node's adapters and the command use Node's modules",
    ({ from, to }) => /^node:/.test(to) && !/^(adapters\/(?!hono)|src\/cli\/)/.test(from),
  ],
  [
    "every package is a declared dependency",
    ({ to }) => {
      const name = /^(@[^/]+\/)?[^/]+/.exec(to)[0];
      return (
        !FILES.includes(to) &&
        !/^(node:|#)/.test(to) &&
        !(name in { ...manifest.dependencies, ...manifest.peerDependencies })
      );
    },
  ],
])("%s", (_, isWrong) => {
  expect(IMPORTS.filter(isWrong).map(({ from, to }) => `${from} imports ${to}`)).toEqual([]);
});

test("there is no cycle, even of types", () => {
  const cycles = [];
  const done = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    else if (!done.has(file)) {
      for (const { from, to } of IMPORTS) if (from === file) visit(to, [...trail, file]);
      done.add(file);
    }
  };
  for (const file of FILES) visit(file, []);
  expect(cycles).toEqual([]);
  expect(done.size).toBeGreaterThan(FILES.length);
});
