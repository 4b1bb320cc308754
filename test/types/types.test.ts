import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test.each(["typescript", "typescript7"])("the type tests compile under %s", { timeout: 180_000 }, (compiler) => {
  const { status, stdout } = spawnSync(process.execPath, [`node_modules/${compiler}/bin/tsc`, "-p", "test/types"], {
    encoding: "utf8",
  });
  expect(stdout).toBe("");
  expect(status).toBe(0);
});
