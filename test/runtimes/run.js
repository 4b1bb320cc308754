// Runs the built package on Bun, Deno, workerd and Node 24, or on those named as arguments. Build it first.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const project = mkdtempSync(join(tmpdir(), "zornica-runtimes-"));
const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_DIR: join(project, ".deno"), DO_NOT_TRACK: "1" };
const inProject = { cwd: project, env, stdio: "inherit", timeout: 600_000 };
const DENO_FLAGS = ["--no-lock", "--allow-env", "--allow-net=127.0.0.1"];

const binary = (name) => join(project, "node_modules", ".bin", name);
const run = (name, ...args) => execFileSync(binary(name), args, inProject);

/** Makes a user's project: the runtimes, and the package's files with the dependencies that it is tested with. */
function install() {
  cpSync(join(root, "test/runtimes"), project, { recursive: true });
  cpSync(join(root, "test/adapters/in-process.js"), join(project, "in-process.js"));
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const pinned = [...Object.keys(manifest.dependencies), "zod", "ajv", "ajv-formats"].map((name) => {
    const { version } = JSON.parse(readFileSync(join(root, "node_modules", name, "package.json"), "utf8"));
    return `${name}@${version}`;
  });
  execFileSync("npm", ["install", "--no-audit", "--no-fund", "--loglevel=error", ...pinned], inProject);
  for (const entry of ["package.json", ...manifest.files]) {
    cpSync(join(root, entry), join(project, "node_modules/zornica", entry), { recursive: true });
  }
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a runtime's own server with the arguments that `argsFor(port)` gives, for as long as `use(url)` takes. */
async function serving(name, argsFor, use) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const child = spawn(binary(name), argsFor(port), { ...inProject, stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(child, "exit");
  const isUp = () => fetch(url, { method: "OPTIONS" }).then(Boolean, () => false);
  try {
    while (!(await isUp())) {
      assert.equal(child.exitCode ?? child.signalCode, null, `${name} ended before it served.`);
      await setTimeout(100);
    }
    await use(url);
  } finally {
    child.kill();
    await exited;
  }
}

/** Checks default-export.js over a socket. `extra` is what this runtime adds to the context. */
const checkDefaultExport = (name, extra) => async (url) => {
  const post = (body) => fetch(`${url}/who`, { method: "POST", body, headers: { "content-type": "application/json" } });
  assert.deepEqual(await (await post('{"name":"Zoë"}')).json(), { name: "Zoë", ...extra });
  assert.equal((await post("{}")).status, 422);
  for (const path of ["/docs", "/docs/assets/elements.js", "/openapi.json", "/openapi.yaml"]) {
    const response = await fetch(url + path);
    assert.equal(response.status, 200, path);
    await response.arrayBuffer();
  }
  console.log(`export default api on ${name}: passes`);
};

/** Bundles a worker with no Node compatibility, so a `node:` import fails here. */
const workerdArgs = (entry) => (port) => {
  const bundle = { bundle: true, format: "esm", platform: "browser", conditions: ["workerd", "worker"] };
  buildSync({ ...bundle, entryPoints: [join(project, entry)], outfile: join(project, "bundle.js") });
  return ["serve", "workerd.capnp", `--socket-addr=http=127.0.0.1:${port}`];
};

const RUNTIMES = {
  async node() {
    run("node", "require.cjs");
    run("node", "node.js");
  },
  async bun() {
    const args = (port) => [`--port=${port}`, "default-export.js"];
    await serving("bun", args, checkDefaultExport("Bun", { clientIp: "127.0.0.1" }));
    run("bun", "bun.js");
  },
  async deno() {
    const args = (port) => ["serve", ...DENO_FLAGS, "--host=127.0.0.1", `--port=${port}`, "default-export.js"];
    await serving("deno", args, checkDefaultExport("Deno", { clientIp: "127.0.0.1" }));
    run("deno", "run", ...DENO_FLAGS, "deno.js");
  },
  async workerd() {
    await serving("workerd", workerdArgs("default-export.js"), checkDefaultExport("workerd", { binding: "hello" }));
    await serving("workerd", workerdArgs("worker.js"), async (url) => {
      const { ok, text } = await (await fetch(url)).json();
      console.log(text);
      assert(ok, "The suite fails on workerd.");
    });
  },
};

try {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNTIMES);
  for (const name of names) assert(Object.hasOwn(RUNTIMES, name), `Choose among ${Object.keys(RUNTIMES).join(", ")}.`);
  install();
  for (const name of names) {
    await RUNTIMES[name]().catch((error) => {
      console.error(`${name} fails: ${error.message}`);
      process.exitCode = 1;
    });
  }
} finally {
  rmSync(project, { recursive: true, force: true });
}
