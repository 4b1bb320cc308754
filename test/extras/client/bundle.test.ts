import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { z } from "zod";
import { sse, text } from "zornica";
import { noBrowser, openPage } from "../../support/browser.js";
import { connected } from "./support.js";

async function bundle() {
  const { outputFiles, metafile } = await build({
    entryPoints: ["src/extras/client/index.ts"],
    platform: "browser",
    format: "esm",
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

test("the client is under 3 KB gzipped, and holds nothing but itself", async () => {
  const { code, inputs } = await bundle();
  expect(inputs.filter((file) => !file.startsWith("src/extras/client/"))).toEqual([]);
  expect(gzipSync(code).length).toBeLessThan(3000);
});

test.skipIf(noBrowser)("in a browser it uploads, and reads events, from a relative URL", async () => {
  const { api, baseUrl } = await connected();
  const { code } = await bundle();
  api.get("/", { output: text("text/html") }, () => "<title>Client</title>");
  api.get("/client.js", { output: text("text/javascript") }, () => code);
  const input = { body: z.object({ file: z.file(), note: z.string() }) };
  api.post("/api/{id}", { input, output: sse({ got: z.string() }) }, async ({ path, body }) =>
    [path.id, body.note, await body.file.text()].map((data) => ({ event: "got", data })),
  );

  const page = await openPage();
  await page.goto(baseUrl);
  const seen = await page.evaluate(`(async () => {
    const { createClient } = await import("/client.js");
    const form = { file: new File(["bytes"], "a.txt"), note: "a\\nb" };
    const { body } = await createClient({ baseUrl: "/api" }).post("/{id}", { path: { id: "a/b" }, form });
    const seen = [];
    for await (const { data } of body) seen.push(data);
    return seen;
  })()`);
  expect(seen).toEqual(["a/b", "a\nb", "bytes"]);
});
