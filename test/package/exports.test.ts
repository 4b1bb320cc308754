import { readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";
import { testApi } from "../support/server.js";

const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const ENTRIES = Object.entries(config.compilerOptions.paths).map(([name, [file]]) => ({ name, file }));
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
const program = ts.createProgram(
  ENTRIES.map(({ file }) => file),
  options,
);
const checker = program.getTypeChecker();

const EXPORTS = ENTRIES.flatMap(({ name: entry, file }) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    return { entry, name: exported.name, symbol, isValue: Boolean(symbol.flags & ts.SymbolFlags.Value) };
  }),
);
const reference = readFileSync("docs/reference.md", "utf8");

test("the exports are those that are listed, so that none is added by accident", async () => {
  const lines = EXPORTS.map(({ entry, name, isValue }) => `${entry}: ${isValue ? "" : "type "}${name}\n`);
  await expect(lines.sort().join("")).toMatchFileSnapshot("exports.txt");
});

test("each has a description, and each value an example", () => {
  const bare = EXPORTS.filter(
    ({ symbol, isValue }) =>
      symbol.getDocumentationComment(checker).length === 0 ||
      (isValue && !symbol.getJsDocTags(checker).some(({ name }) => name === "example")),
  );
  expect(bare.map(({ entry, name }) => `${entry}: ${name}`)).toEqual([]);
});

test("the reference names each of them", () => {
  expect(EXPORTS.map(({ name }) => name).filter((name) => !reference.includes(`\`${name}\``))).toEqual([]);
});

test.each([
  ["createApi", () => testApi({ unknown: 1 })],
  ["a group", () => testApi().api.group("/", { unknown: 1 })],
  ["an operation", () => testApi().api.get("/", { unknown: 1 }, () => {})],
  ["a mount", () => testApi().api.mount("/", testApi().api, { unknown: 1 })],
])("the reference names each option of %s", (_, misspell) => {
  let options = [];
  try {
    misspell();
  } catch ({ message }) {
    options = /The options are (.*)\./.exec(message)[1].split(", ");
  }
  expect(options.length).toBeGreaterThan(5);
  expect(options.filter((name) => !reference.includes(`\`${name}\``))).toEqual([]);
});
