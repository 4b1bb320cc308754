import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { codeBlocks } from "../support/markdown.js";

const MANUAL = readdirSync("docs").filter((name) => name.endsWith(".md"));
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "SECURITY.md",
  "examples/README.md",
  ...MANUAL.map((name) => `docs/${name}`),
];

test("every TypeScript block type-checks", { timeout: 180_000 }, () => {
  mkdirSync(".scratch", { recursive: true });
  const root = mkdtempSync(resolve(".scratch/docs-"));
  onTestFinished(() => rmSync(root, { recursive: true }));

  const blocks = PAGES.flatMap((page) => codeBlocks(page).map((block) => ({ page, ...block })));
  const typed = blocks.filter(({ language }) => language === "ts");
  expect(typed.length).toBeGreaterThan(MANUAL.length);
  for (const { page, line, file, code } of typed) {
    // A block that names its file can be imported by the others on its page. One that repeats a name stands apart.
    const named = join(root, page, file ?? "");
    const path = file && !existsSync(named) ? named : join(root, page, `line-${line}.ts`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code);
  }
  const compilerOptions = { noEmit: true, rootDir: "../..", moduleDetection: "force" };
  writeFileSync(
    join(root, "tsconfig.json"),
    JSON.stringify({ extends: "../../tsconfig.json", compilerOptions, include: ["."] }),
  );

  const check = spawnSync(process.execPath, ["node_modules/typescript7/bin/tsc", "-p", root], { encoding: "utf8" });
  expect(check.stdout).toBe("");
  expect(check.status).toBe(0);
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const prose = readFileSync(page, "utf8").replace(/```[\s\S]*?```|`[^`\n]*`/g, "");
  const links = [...prose.matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  expect(links.filter((link) => !exists(page, link))).toEqual([]);
});

test("the README lists every page, and the index every example", () => {
  const readme = readFileSync("README.md", "utf8");
  expect(MANUAL.filter((name) => !readme.includes(`(docs/${name})`))).toEqual([]);
  const index = readFileSync("examples/README.md", "utf8");
  expect(readdirSync("examples").filter((name) => name !== "README.md" && !index.includes(`(${name})`))).toEqual([]);
});

function exists(page, link) {
  const [file, anchor] = link.split("#");
  const path = file ? join(dirname(page), file) : page;
  if (!existsSync(path) || anchor === undefined) return existsSync(path);
  const headings = readFileSync(path, "utf8").match(/(?<=^#+ ).*/gm) ?? [];
  return headings.some(
    (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-") === anchor,
  );
}
