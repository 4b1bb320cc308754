import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MODULE = "vendor/elements.js";

/**
 * Takes the two files that `/docs` needs from the Stoplight Elements tarball; installing that package would bring
 * hundreds of others. They become strings in a module, so that runtimes without a file system can serve them.
 */
export function vendorElements({ version, integrity }) {
  const banner = `// Stoplight Elements ${version} (${integrity}). Its licences are beside this file.\n`;
  if (existsSync(MODULE) && readFileSync(MODULE, "utf8").startsWith(banner)) return;

  const folder = mkdtempSync(join(tmpdir(), "elements-"));
  try {
    const files = unpack(folder, version, integrity);
    const asString = (name) => JSON.stringify(readFileSync(join(files, name), "utf8"));
    mkdirSync("vendor", { recursive: true });
    for (const name of readdirSync(files).filter((file) => file.includes("LICENSE"))) {
      copyFileSync(join(files, name), join("vendor", name));
    }
    writeFileSync(
      "vendor/elements.d.ts",
      "export declare const script: string;\nexport declare const styles: string;\n",
    );
    writeFileSync(
      MODULE,
      `${banner}export const script = ${asString("web-components.min.js")};\n` +
        `export const styles = ${asString("styles.min.css")};\n`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function unpack(folder, version, integrity) {
  // The flags undo settings that an outer `npm pack` hands down through the environment.
  execSync(`npm pack @stoplight/elements@${version} --silent --no-dry-run --pack-destination .`, { cwd: folder });
  const [tarball] = readdirSync(folder);
  const found = `sha512-${createHash("sha512")
    .update(readFileSync(join(folder, tarball)))
    .digest("base64")}`;
  if (found !== integrity) throw new Error(`Stoplight Elements ${version} has integrity ${found}, not ${integrity}.`);
  execFileSync("tar", ["-xzf", tarball], { cwd: folder });
  return join(folder, "package");
}
