import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("each host's app can be mounted on, and its context is typed", { timeout: 120_000 }, () => {
  const args = ["node_modules/typescript7/bin/tsc", "-p", "test/adapters/tsconfig.json"];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
});
