// Runs the tests of each peer dependency on the lowest version that package.json allows, and those of Zod on the newest
// too. Arguments choose peers by name.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** For each peer, the tests that use it, as Vitest's filters. */
const TESTS = {
  zod: ["test/schema/", "test/input/", "test/document/", "test/output/"],
  express: ["test/adapters/express", "test/adapters/paths"],
  fastify: ["test/adapters/fastify", "test/adapters/paths"],
  hono: ["test/adapters/hono", "test/adapters/paths"],
  "@opentelemetry/api": ["test/extras/otel/"],
  ajv: ["test/extras/testing/"],
  "ajv-formats": ["test/extras/testing/"],
  "zod-to-json-schema": ["test/schema/other-libraries", "test/schema/libraries/"],
};
const NOT_COPIED = /^(\..*|node_modules|bench|coverage)$/;

const root = fileURLToPath(new URL("../..", import.meta.url));
const readManifest = (...folder) => JSON.parse(readFileSync(join(root, ...folder, "package.json"), "utf8"));
const { peerDependencies, devDependencies } = readManifest();
const npm = (cwd, ...args) => execFileSync("npm", args, { cwd, encoding: "utf8", timeout: 300_000 });

/** The published versions in a range, lowest first. The number that a range starts at may never have been published. */
function published(name, range) {
  const versions = [JSON.parse(npm(root, "view", `${name}@${range}`, "version", "--json"))].flat();
  return versions.sort((one, other) => one.localeCompare(other, "en", { numeric: true }));
}

/** Each round is the versions that are installed together: `{ name, version, folder }`, where `folder` is what tests import. */
function planRounds(names) {
  const rounds = [];
  for (const name of names.filter((name) => name !== "zod")) {
    for (const range of peerDependencies[name].split("||")) {
      const [version] = published(name, range.trim());
      // Tests import an older major version under a name such as "express4".
      const alias = name + version.split(".")[0];
      const folder = alias in devDependencies ? alias : name;
      const round = rounds.find((peers) => peers.every((peer) => peer.folder !== folder));
      if (round) round.push({ name, version, folder });
      else rounds.push([{ name, version, folder }]);
    }
  }
  if (!names.includes("zod")) return rounds;
  const versions = published("zod", peerDependencies.zod);
  const untested = [...new Set([versions[0], versions.at(-1)])].filter((version) => {
    const isInstalled = version === readManifest("node_modules/zod").version;
    if (isInstalled) console.log(`zod ${version} is the installed version, so npm test covers it.`);
    return !isInstalled;
  });
  return [...untested.map((version) => [{ name: "zod", version, folder: "zod" }]), ...rounds];
}

/** Makes a copy of the repository in which `peers` replace the installed versions. */
function install(project, peers) {
  const specs = peers.map(({ name, version, folder }) => `${folder}@npm:${name}@${version}`);
  // A package that is linked would load the repository's copy of its own peers, so those that share one are installed.
  for (const name of Object.keys(devDependencies)) {
    const { version, peerDependencies: own = {}, peerDependenciesMeta: meta } = readManifest("node_modules", name);
    const shares = peers.some((peer) => peer.name in own && !meta?.[peer.name]?.optional);
    if (shares && !peers.some(({ folder }) => folder === name)) specs.push(`${name}@${version}`);
  }
  writeFileSync(join(project, "package.json"), "{}");
  // Nothing is hoisted, or Express's `cookie` would take the place of ours.
  const flags = ["--install-strategy=shallow", "--legacy-peer-deps", "--ignore-scripts", "--no-audit", "--no-fund"];
  npm(project, "install", "--loglevel=error", ...flags, ...specs);

  const modules = join(root, "node_modules");
  const inScope = (entry) =>
    entry.startsWith("@") ? readdirSync(join(modules, entry)).map((name) => join(entry, name)) : entry;
  for (const name of readdirSync(modules)
    .filter((entry) => !entry.startsWith("."))
    .flatMap(inScope)) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    if (!existsSync(link)) symlinkSync(join(modules, name), link, "junction");
  }
  for (const entry of readdirSync(root).filter((name) => !NOT_COPIED.test(name))) {
    cpSync(join(root, entry), join(project, entry), { recursive: true });
  }
}

function test(project, peers) {
  const log = join(project, "imported.log");
  writeFileSync(log, "");
  const env = { ...process.env, PEER_FOLDERS: peers.map(({ folder }) => folder).join(), PEER_LOG: log };
  const filters = new Set(peers.flatMap(({ name }) => TESTS[name]));
  const args = [
    "node_modules/vitest/vitest.mjs",
    "run",
    "--config=test/peers/vitest.config.js",
    "--reporter=default",
    "--silent=passed-only",
    "--maxWorkers=100%",
    ...filters,
  ];
  const { status } = spawnSync(process.execPath, args, { cwd: project, env, stdio: "inherit", timeout: 600_000 });

  const imported = new Set(readFileSync(log, "utf8").split("\n").filter(Boolean));
  const expected = new Set(peers.map(({ folder, version }) => `${folder} ${version}`));
  assert.deepEqual(imported, expected, `The tests imported other versions: ${[...imported].join(", ") || "none"}.`);
  assert.equal(status, 0, "Tests fail.");
}

assert.deepEqual(Object.keys(TESTS).sort(), Object.keys(peerDependencies).sort(), "List the tests of every peer.");
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TESTS);
for (const name of names) assert(Object.hasOwn(TESTS, name), `Choose among ${Object.keys(TESTS).join(", ")}.`);

for (const peers of planRounds(names)) {
  const label = peers.map(({ name, version }) => `${name} ${version}`).join(", ");
  const project = mkdtempSync(join(tmpdir(), "zornica-peers-"));
  try {
    install(project, peers);
    test(project, peers);
    console.log(`${label}: passes`);
  } catch (error) {
    console.error(`${label}: ${error.message}`);
    process.exitCode = 1;
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}
