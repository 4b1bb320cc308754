import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { folderWith } from "../support/sockets.js";

const answer = (path, status, type, body = /./) => ({ path, status, type, body: expect.stringMatching(body) });

const PORTABLE = [
  answer("/openapi.json", 200, "application/json", /^{"openapi":"3\.1/),
  answer("/openapi.yaml", 200, "application/yaml", /^openapi: "?3\.1/),
  answer("/openapi-3.0.yaml", 200, "application/yaml", /^openapi: "?3\.0/),
  answer("/schemas/Note", 200, "application/schema+json"),
  answer("/docs", 200, "text/html", /^<!doctype html>/i),
  answer("/docs/assets/elements.js", 200, "text/javascript"),
  answer("/docs/assets/elements.css", 200, "text/css"),
  answer("/notes", 200, "application/json", /^{"text":"hi"}$/),
  answer("/notes", 422, "application/problem+json"),
  answer("/notes", 200, "application/yaml", /^text: hi\n$/),
  answer("/notes", 400, "application/problem+json"),
  answer("/notes", 200, "application/cbor", /dtextbhi$/),
  { ...answer("/hello", 200, "application/json", /^"bg Ada requestId"$/), cookie: expect.stringMatching(/^seen=yes/) },
  answer("/memory/site.css", 200, "text/css", /^a{}$/),
];

test.each([
  { platform: "node", format: "esm" },
  { platform: "node", format: "cjs" },
  { platform: "browser", format: "esm", minify: true, splitting: true },
])("a program that esbuild bundles with %j runs with no node_modules", async (options) => {
  const folder = folderWith();
  mkdirSync(join(folder, "public"));
  writeFileSync(join(folder, "public/note.txt"), "from disk");
  const onNode = options.platform === "node";
  const extension = options.format === "esm" ? ".mjs" : ".cjs";
  const { warnings } = await build({
    ...options,
    entryPoints: { main: `test/package/bundled/${onNode ? "node" : "web"}.js` },
    bundle: true,
    outdir: folder,
    outExtension: { ".js": extension },
    // Without the project's own, "zornica" leads to dist/, as it does for a user.
    tsconfigRaw: {},
    logLevel: "silent",
  });
  // esbuild gives this one warning only for a package that is outside node_modules.
  expect(warnings.filter(({ id }) => id !== "ignored-bare-import")).toEqual([]);

  const { stdout } = await promisify(execFile)(process.execPath, [`main${extension}`], { cwd: folder });
  expect(JSON.parse(stdout)).toMatchObject({
    answers: onNode ? [...PORTABLE, answer("/disk/note.txt", 200, "text/plain", /^from disk$/)] : PORTABLE,
    client: { text: "hi" },
  });
});
