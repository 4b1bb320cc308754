import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Tests and examples import the package by name; the names lead to the source, as they do for the type checker.
const { paths } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8")).compilerOptions;
const alias = Object.entries(paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, import.meta.url)),
}));

/** What installs the package, compiles it, starts programs or drives a browser. `npm run test:slow` runs these. */
const SLOW = [
  "test/{browser,compatibility,examples,extras/cli}/**/*.test.ts",
  "test/adapters/node/{signals,faults/*}.test.ts",
  "test/formats/cost.test.ts",
  "test/package/{install,bundle}.test.ts",
  "test/types/{cost,installed}.test.ts",
];

export default defineConfig({
  resolve: { alias },
  test: {
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: SLOW } },
      { extends: true, test: { name: "slow", include: SLOW, testTimeout: 180_000 } },
    ],
    coverage: { include: ["{adapters,openapi,src}/**/*.ts"], reporter: ["text", "html", "json"] },
    // The default leaves one core free, which on two cores doubles the time.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    server: { deps: { external: [/vendor\/elements\.js/] } },
  },
});
