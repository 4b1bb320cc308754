// The usual configuration, and a log of the version that each import of a peer leads to. run.js checks that log.
import { appendFileSync, readFileSync } from "node:fs";
import { mergeConfig } from "vitest/config";
import base from "../../vitest.config.js";

const folders = process.env.PEER_FOLDERS.split(",");

const logVersions = {
  name: "log-peer-versions",
  enforce: "pre",
  async resolveId(id, importer, options) {
    const folder = folders.find((name) => id === name || id.startsWith(`${name}/`));
    if (folder === undefined) return undefined;
    const resolved = await this.resolve(id, importer, options);
    const marker = `/node_modules/${folder}/`;
    if (!resolved?.id.includes(marker)) throw new Error(`This version of ${folder} has no module "${id}".`);
    const manifest = `${resolved.id.slice(0, resolved.id.lastIndexOf(marker))}${marker}package.json`;
    appendFileSync(process.env.PEER_LOG, `${folder} ${JSON.parse(readFileSync(manifest, "utf8")).version}\n`);
    return resolved;
  },
};

export default mergeConfig(base, { plugins: [logVersions] });
