import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

export const COMPILERS = { "TypeScript 5": "typescript", "TypeScript 7": "typescript7" };

function tsc(compiler, args, cwd) {
  const script = join(root, "node_modules", compiler, "bin/tsc");
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], { cwd, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

/**
 * A temporary folder in which `zornica` is installed as a user has it: its manifest and its declarations, built from
 * the present source. Nothing but the package's `exports` can be reached from there.
 */
export function installTypes() {
  const folder = mkdtempSync(join(tmpdir(), "zornica-types-"));
  const modules = join(folder, "node_modules");
  mkdirSync(join(modules, "zornica"), { recursive: true });
  copyFileSync(join(root, "package.json"), join(modules, "zornica/package.json"));
  for (const name of readdirSync(join(root, "node_modules"))) {
    if (name !== "zornica") symlinkSync(join(root, "node_modules", name), join(modules, name), "junction");
  }
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const remove = () => rmSync(folder, { recursive: true, force: true });

  const flags = ["--emitDeclarationOnly", "--noCheck", "--declarationDir", join(modules, "zornica/dist")];
  const built = tsc("typescript7", ["-p", "tsconfig.build.json", ...flags], root);
  if (built.status !== 0) {
    remove();
    throw new Error(`The declarations did not build:\n${built.output}`);
  }

  /** Compiles `files`, a map of names to text, as a strict project of their own. */
  const compile = (compiler, files, options = {}, args = []) => {
    const project = mkdtempSync(join(folder, "project-"));
    const strict = { target: "ES2023", module: "NodeNext", strict: true, skipLibCheck: true, types: [], noEmit: true };
    const tsconfig = JSON.stringify({ compilerOptions: { ...strict, ...options } });
    for (const [name, text] of Object.entries({ ...files, "tsconfig.json": tsconfig })) {
      writeFileSync(join(project, name), text);
    }
    return tsc(compiler, ["-p", ".", "--pretty", "false", ...args], project);
  };
  return { compile, remove };
}
