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

/** The layout of docs/architecture.md, top row first. */
const ROWS = [
  ["adapters", ...readdirSync("src/extras").map((name) => `src/extras/${name}`)],
  ["src/index.ts"],
  ["src/api"],
  ["src/document"],
  ["src/dispatch"],
  ["src/pipeline"],
  ["src/declaration"],
  ["src/security"],
  ["src/input", "src/output"],
  ["src/exchange", "src/bodies"],
  ["src/schema", "src/formats", "src/routing"],
  ["src/http"],
  ["src/base", "openapi"],
];
/** The optional features that are built on another one. */
const BUILT_ON = {
  "src/extras/testing": "src/extras/client",
  "src/extras/otel": "src/extras/middleware",
  "src/extras/middleware": "src/extras/static",
};

const folderOf = (file) => ROWS.flat().find((folder) => file === folder || file.startsWith(`${folder}/`));
const rowOf = (file) => ROWS.findIndex((row) => row.includes(folderOf(file)));
const leavesItsFolder = ({ from, to }) => FILES.includes(to) && folderOf(from) !== folderOf(to);

test("every source file is in a folder of the layout", () => {
  expect(FILES.filter((file) => folderOf(file) === undefined)).toEqual([]);
});

test.each([
  [
    "a folder imports only from the rows below its own, types included",
    ({ from, to }) =>
      leavesItsFolder({ from, to }) && rowOf(to) <= rowOf(from) && BUILT_ON[folderOf(from)] !== folderOf(to),
  ],
  [
    "adapters and optional features run on the public core, src/http and src/base",
    ({ from, to, typeOnly }) =>
      rowOf(from) === 0 && rowOf(to) > 0 && !typeOnly && !/^(src\/(index\.ts|http|base)|openapi)/.test(to),
  ],
  [
    "only the schema seam, and the suite that declares APIs, know a schema library",
    ({ from, to }) => /^(zod|valibot|arktype)/.test(to) && !/^src\/(schema|extras\/testing\/conformance)\//.test(from),
  ],
  [
    "only Node's adapters and the command use Node's modules",
    ({ from, to }) => /^node:/.test(to) && !/^(adapters\/(?!hono)|src\/extras\/cli\/)/.test(from),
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
