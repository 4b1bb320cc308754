import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import * as core from "zornica";
import * as node from "zornica/node";

// The adapter is the first code block of the page.
const page = readFileSync(new URL("../../docs/writing-an-adapter.md", import.meta.url), "utf8");
const { code } = transformSync(/```ts\n(.*?)```/s.exec(page)[1], { loader: "ts", format: "cjs" });
const loaded = {};
new Function("module", "require", code)(loaded, (name) => ({ zornica: core, "zornica/node": node })[name]);

/** Mounts `api` with the adapter that the docs show, and gives the app. */
export function inKoa(app, api, options?) {
  loaded.exports.mount(app, api, options);
  return app;
}
