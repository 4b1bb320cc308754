import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, it } from "vitest";

const PROGRAM = `
  import { z } from "zod";
  import { createApi } from "./src/index.ts";
  try {
    createApi({ title: "T", version: "1" }).get("/", { output: z.array(z.string()) }, () => []);
    console.log("registered");
  } catch (error) {
    console.log(error.message);
  }`;

/** Registers an operation in a new process, where `replace` gives the module for each import of Zod. */
async function startWith(replace: (name: string) => string) {
  const zod = {
    name: "zod",
    setup: ({ onResolve }) =>
      onResolve({ filter: /^zod($|\/)/ }, ({ path }) => ({ path: replace(path), external: true })),
  };
  // Zod stays outside the bundle, so Node links it, and would throw a SyntaxError for a name that it lacks.
  const { outputFiles } = await build({
    stdin: { contents: PROGRAM, resolveDir: process.cwd() },
    bundle: true,
    format: "esm",
    packages: "external",
    treeShaking: false,
    ignoreAnnotations: true,
    write: false,
    plugins: [zod],
  });
  const running = promisify(execFile)(process.execPath, ["--input-type=module"]);
  running.child.stdin?.end(outputFiles[0].text);
  return (await running).stdout.trim();
}

/** The installed Zod, with some exports of its core replaced. */
const changed = (exports: string) => (name: string) => {
  if (name !== "zod/v4/core") return name;
  const core = JSON.stringify(new URL("../../node_modules/zod/v4/core/index.js", import.meta.url));
  return `data:text/javascript,${encodeURIComponent(`export * from ${core}; import * as core from ${core}; ${exports}`)}`;
};

it("names the version needed when the installed Zod is too old", async () => {
  expect(await startWith((name) => name.replace("zod", "zod-4.1"))).toContain(
    "Zornica needs Zod 4.5.0 or a later Zod 4, but Zod 4.1.12 is installed.",
  );
});

it.each([
  [
    "how schemas are compiled",
    "export const compile = () => core._array(core.$ZodArray, core._string(core.$ZodString))",
  ],
  ["how recursion is told", "export const isRecursiveSchema = undefined"],
  ["how issues are reported", "export const util = { ...core.util, finalizeIssue: (issue) => issue }"],
])("stops at start when Zod has changed %s", async (part, exports) => {
  expect(await startWith(changed(exports))).toContain(`has changed ${part}, which Zornica relies on`);
});

it("starts when Zod lacks a part that only saves work", async () => {
  expect(await startWith(changed("export const util = { ...core.util, sizeCaps: undefined }"))).toBe("registered");
});

it("reads Zod's private parts in one file only", () => {
  const readers = readdirSync("src", { recursive: true }).filter(
    (name) => name.endsWith(".ts") && /\._zod\b|\butil\.\w+\(/.test(readFileSync(`src/${name}`, "utf8")),
  );
  expect(readers).toEqual(["schema/zod/internals.ts"]);
});
