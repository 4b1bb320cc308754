// Makes dist/: the compiler's declarations, and its JavaScript joined into a few files. Node takes several times
// longer to load the modules one by one. They stay in build/, where the benchmark measures single parts.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readFileSync, rmSync } from "node:fs";
import { buildSync } from "esbuild";
import { vendorElements } from "./vendor-elements.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entries = [
  ...Object.values(manifest.exports).flatMap((target) => target.default ?? []),
  manifest.bin.zornica,
  // The command starts this one as a child process.
  "./dist/src/extras/cli/inspector.js",
];

vendorElements(manifest.stoplightElements);
for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript7/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
buildSync({
  entryPoints: entries.map((entry) => entry.replace("dist", "build")),
  outbase: "build",
  outdir: "dist",
  chunkNames: "shared/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  packages: "external",
  external: ["#elements"],
  // The Node build of yaml is CommonJS and calls require("process"), which throws in a program that is bundled as an ES
  // module. The package exports its ES build only to other platforms, so that build is copied in.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  // The project's own maps the package's name to the source.
  tsconfigRaw: {},
});
copyFileSync("node_modules/yaml/LICENSE", "dist/shared/yaml.LICENSE.txt");
chmodSync(manifest.bin.zornica, 0o755);
