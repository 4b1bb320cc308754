import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { zornica } from "./run.js";

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
  expect(await zornica("--version")).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
});

test.each([
  ["--help", "Usage: zornica <command>"],
  ["openapi --help", "Usage: zornica openapi"],
])("%s", async (line, usage) => {
  expect(await zornica(...line.split(" "))).toEqual({ code: 0, stdout: expect.stringContaining(usage), stderr: "" });
});

test.each([
  [[], "Name a command"],
  [["constructor"], 'Unknown command "constructor"'],
  [["diff", "a"], "<new> is missing"],
  [["routes", "a", "b"], 'Unexpected argument "b"'],
  [["routes", "a", "--yaml"], "Unknown option '--yaml'"],
  [["openapi", "a", "--check"], "--check needs --out"],
  [["openapi", "a", "--openapi-version", "2"], '--openapi-version takes 3.1 or 3.0, not "2"'],
])("%j is wrong usage", async (args, cause) => {
  const result = await zornica(...args);
  expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(cause) });
  expect(result.stderr).toContain("--help");
});
