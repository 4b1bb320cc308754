import { expect, test } from "vitest";
import { scratch, zornica } from "./run.js";

const file = scratch();

/** The source of an object with the shape of an API, as another copy of the package would make it. */
const api = (title: string) =>
  `({ operations: [], openapi: (options) => ({ document: { title: "${title}", options }, warnings: [] }) })`;
const several = `export const a = ${api("A")}, b = ${api("B")};`;

test.each([
  ["default.mjs", `export const other = ${api("B")}; export default ${api("A")};`],
  ["twice.ts", `export const n: number = 1, api = ${api("A")}, alias = api;`],
  ["whole.cjs", `module.exports = ${api("A")};`],
  ["named.cjs", `exports.api = ${api("A")};`],
  ["late #1.ts", `await new Promise((resolve) => setTimeout(resolve, 1)); export default ${api("A")};`],
])("the API in %s is found", async (name, source) => {
  const { code, stdout } = await zornica("openapi", file(name, source));
  expect([code, JSON.parse(stdout).title]).toEqual([0, "A"]);
});

test("the options reach the chosen export", async () => {
  const { stdout } = await zornica("openapi", file("b.mjs", several), "--export", "b", "--api-version", "v2");
  expect(JSON.parse(stdout)).toMatchObject({ title: "B", options: { apiVersion: "v2", version: "3.1" } });
});

test("a module that logs and serves neither spoils the document nor keeps the command alive", async () => {
  const source = `
    import { writeSync } from "node:fs";
    import { createServer } from "node:http";
    console.log("from console");
    writeSync(1, "from a logger\\n");
    process.send("ready");
    createServer().listen(0, "127.0.0.1");
    export default ${api("A")};`;
  const { code, stdout, stderr } = await zornica("openapi", file("server.ts", source));
  expect([code, JSON.parse(stdout).title, stderr]).toEqual([0, "A", "from console\nfrom a logger\n"]);
});

test("a document larger than a pipe arrives whole", async () => {
  const { stdout } = await zornica("openapi", file("large.mjs", `export default ${api("x".repeat(2_000_000))};`));
  expect(JSON.parse(stdout).title).toHaveLength(2_000_000);
});

test.each([
  ["absent.ts", undefined, /absent\.ts: there is no such file/],
  ["none.ts", "export const app = 1;", /exports no API.*It exports: app/],
  ["several.ts", several, /several APIs: a, b\. Choose one with --export/],
  ["throws.ts", '\nthrow new Error("No DATABASE_URL");', /No DATABASE_URL\n.*throws\.ts:2/],
  ["syntax.ts", "export const = ;", /Unexpected token.*syntax\.ts:1/s],
  ["imports.ts", 'import "./gone.js";', /Cannot find module '\.\/gone\.js'/],
  ["exits.ts", "process.exit(0);", /ended the process \(exit code 0\)/],
  ["waits.ts", "await new Promise(() => {});", /awaits something that never happens/],
  ["later.ts", 'await new Promise(() => setTimeout(() => { throw new Error("Late"); }));', /later\.ts: Late/],
])("%s exits with 2 and the cause", async (name, source, cause) => {
  expect(await zornica("routes", file(name, source))).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(cause),
  });
});
