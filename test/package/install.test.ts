import { exec } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { noBrowser, openPage } from "../support/browser.js";
import { codeBlocks } from "../support/markdown.js";
import { startProgram } from "../support/programs.js";

const MINUTES = 60_000;
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const root = mkdtempSync(join(tmpdir(), "zornica-install-"));
const tarball = join(root, `zornica-${version}.tgz`);
// What `npm test` has set would point the inner commands back at this checkout.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV|VITEST)/.test(name),
);
const env = { ...Object.fromEntries(inherited), npm_config_audit: "false", npm_config_fund: "false" };

async function run(command, cwd) {
  try {
    return (await promisify(exec)(command, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${command}\n${error.stdout}\n${error.stderr}`);
  }
}

function folder(name) {
  mkdirSync(join(root, name));
  return join(root, name);
}

/** A repository of the files as they stand, and a tarball made from it. Packing builds, so it cannot happen here. */
beforeAll(async () => {
  const clone = folder("clone");
  const files = (await run("git ls-files --cached --others --exclude-standard", ".")).trim().split("\n");
  for (const file of files.filter((name) => existsSync(name))) cpSync(file, join(clone, file));
  await run(
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm "All"',
    clone,
  );
  await run(`ln -s ${resolve("node_modules")} node_modules && npm pack --pack-destination ${root}`, clone);
}, 5 * MINUTES);
afterAll(() => rmSync(root, { recursive: true }));

describe.each([
  ["the tarball", tarball],
  ["a git URL", `git+file://${join(root, "clone")}`],
])("installed from %s", { timeout: 5 * MINUTES }, (name, source) => {
  const app = folder(name.replace(/\W/g, "-"));
  const example = codeBlocks("README.md").find(({ language }) => language === "ts");
  const start = () => startProgram(["--import", "tsx", example.file], { cwd: app });
  let packages;
  let kilobytes;

  beforeAll(async () => {
    await run(`npm init -y && npm pkg set type=module && npm install ${source} zod`, app);
    packages = (await run("npm ls --all --parseable", app)).trim().split("\n").slice(1);
    kilobytes = Number.parseInt(await run("du -sk --exclude=zod node_modules", app), 10);
    await run("npm install --save-dev tsx @types/node@20", app);
    writeFileSync(join(app, example.file), example.code.replace("port: 3000", "port: 0"));
  }, 10 * MINUTES);

  test("it brings under 15 packages and 15 MB besides zod", () => {
    expect(packages.filter((path) => !path.endsWith("/zod")).length).toBeLessThan(15);
    expect(kilobytes * 1024).toBeLessThan(15e6);
  });

  test("the README's example runs", async () => {
    const url = await start();
    expect(await (await fetch(`${url}/users/1`)).json()).toEqual({
      id: 1,
      name: "Ada",
      joined: "2026-01-05T00:00:00.000Z",
    });
    expect((await fetch(`${url}/users/one`)).status).toBe(422);
  });

  test.each(["typescript", "typescript7"])("it type-checks under %s", async (compiler) => {
    const tsc = resolve(`node_modules/${compiler}/bin/tsc`);
    expect(await run(`node ${tsc} --noEmit --strict --module nodenext --types node ${example.file}`, app)).toBe("");
  });

  test.skipIf(noBrowser)("its docs page renders", async () => {
    const page = await openPage();
    await page.goto(`${await start()}/docs#/operations/getUsersById`);
    await page.getByRole("button", { name: "Send API Request" }).waitFor();
    expect(await page.title()).toMatch(/Users|user/);
  });
});

test("publint and attw find no fault", { timeout: 5 * MINUTES }, async () => {
  expect(await run(`npx publint run --strict ${tarball}`, ".")).toContain("All good");
  await run(`npx attw --profile esm-only ${tarball}`, ".");
});

test("the tutorial works word for word", { timeout: 10 * MINUTES }, async () => {
  const app = folder("tutorial");
  let url;
  let checked = 0;
  for (const { language, file, code } of codeBlocks("docs/tutorial.md")) {
    if (language === "ts") writeFileSync(join(app, file), code);
    else if (code === "npx tsx main.ts\n") url = await startProgram(["--import", "tsx", "main.ts"], { cwd: app });
    else {
      // A comment under a command is a part of what it prints.
      for (const [, command, expected] of code.matchAll(/^([^#\n].*)\n(?:# (.*))?/gm)) {
        const output = await run(command.replace("http://localhost:3000", url), app);
        if (expected === undefined) continue;
        expect(output).toContain(expected);
        checked++;
      }
    }
  }
  expect(checked).toBe(5);
  const { paths } = JSON.parse(readFileSync(join(app, "openapi.json"), "utf8"));
  expect(paths["/notes"].post.security).toEqual([{ bearer: [] }]);
});
