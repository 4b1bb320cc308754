import { execSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { WRK_SUITES } from "./options.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BENCH = join(ROOT, "bench");

export const manifestOf = (...folder) => JSON.parse(readFileSync(join(...folder, "package.json"), "utf8"));

/** Checks the tools, installs the peers and builds the package, each only where needed. */
export function prepare({ suites }) {
  need("taskset", "It keeps the server and the load on a core each, and comes with Linux's util-linux.");
  if (suites.some((suite) => suite === "profile" || WRK_SUITES.includes(suite))) {
    need("wrk", "It makes the load. Install it with your package manager, as in `apt install wrk`.");
  }
  shell("node scripts/ensure-installed.js", ROOT);
  if (!hasPeers()) shell("npm ci", BENCH);
  if (existsSync(join(BENCH, "node_modules/zod"))) {
    throw new Error("bench/node_modules holds a second copy of zod. Delete that folder and run again.");
  }
  const link = join(BENCH, "node_modules/zornica");
  if (!existsSync(link)) symlinkSync("../..", link);
  if (isStale()) shell("npm run build", ROOT);
}

function need(tool, remedy) {
  if (spawnSync(tool, ["--version"]).error) throw new Error(`${tool} is not on the PATH. ${remedy}`);
}

/** Writes to standard error, which leaves standard output to the tables. */
function shell(command, cwd) {
  execSync(command, { cwd, stdio: ["ignore", 2, 2] });
}

function hasPeers() {
  return Object.entries(manifestOf(BENCH).dependencies).every(([name, version]) => {
    const folder = join(BENCH, "node_modules", name);
    return existsSync(folder) && manifestOf(folder).version === version;
  });
}

function isStale() {
  const entry = join(ROOT, manifestOf(ROOT).exports["."].default);
  if (!existsSync(entry)) return true;
  const built = statSync(entry).mtimeMs;
  return ["adapters", "openapi", "src"].some((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).some(
      (file) => statSync(join(ROOT, folder, file)).mtimeMs > built,
    ),
  );
}
