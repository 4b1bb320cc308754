// Compiles the source to dist/, after fetching the documentation viewer into vendor/.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { vendorElements } from "./vendor-elements.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

vendorElements(manifest.stoplightElements);
rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript7/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
if (existsSync(manifest.bin.zornica)) chmodSync(manifest.bin.zornica, 0o755);
