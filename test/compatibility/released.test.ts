// Programs that were written against a release must work with today's package. Never edit `releases/` to pass this.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { answersOf, createApp } from "./app.js";

const RELEASES = "test/compatibility/releases";

/** A module that imports each export by name, and prints the values that are missing. */
function importing(exportList) {
  const exports = Array.from(exportList.matchAll(/^(\S+): (type )?(\w+)$/gm), ([, entry, type = "", name], at) => ({
    line: `import { ${type}${name} as export${at} } from "${entry}";\n`,
    value: type ? "" : `"${entry}: ${name}": export${at},`,
  }));
  expect(exports.length).toBe(exportList.trim().split("\n").length);
  return `${exports.map(({ line }) => line).join("")}
const values: Record<string, unknown> = { ${exports.map(({ value }) => value).join("")} };
console.log(JSON.stringify(Object.keys(values).filter((name) => values[name] === undefined)));`;
}

describe.for(readdirSync(RELEASES))("release %s", { timeout: 180_000 }, (version) => {
  const read = (name) => readFileSync(join(RELEASES, version, name), "utf8");
  const answers = JSON.parse(read("answers.json"));
  const node = (...args) => spawnSync(process.execPath, args, { cwd: app, encoding: "utf8" });
  let app;

  beforeAll(() => {
    app = createApp(join(RELEASES, version, "examples"));
    writeFileSync(join(app, "exports.ts"), importing(read("exports.txt")));
  });
  afterAll(() => rmSync(app, { recursive: true }));

  test.for(["typescript", "typescript7"])("its examples and exports compile under %s", (compiler) => {
    const { stdout, status } = node(resolve(`node_modules/${compiler}/bin/tsc`), "--listFiles");
    expect(stdout.match(/.*error TS.*/g) ?? []).toEqual([]);
    expect(status).toBe(0);
    expect(stdout).toContain("node_modules/zornica/dist/src/index.d.ts");
    expect(stdout).toContain("examples/production/main.ts");
  });

  test("its exported values all load", () => {
    expect(node("--import", "tsx", "exports.ts")).toMatchObject({ stdout: "[]\n", status: 0 });
  });

  test("every example has recorded answers", () => {
    expect(Object.keys(answers).sort()).toEqual(readdirSync(join(RELEASES, version, "examples")).sort());
  });

  test.for(Object.entries(answers))("its example $0 answers as it did", async ([example, recorded]) => {
    expect(await answersOf(app, example, recorded)).toEqual(recorded);
  });
});
