import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";

/**
 * The path of the first of `names` that is installed. With none, the tests that need it skip and say so; under CI,
 * where `.ci/run` installs everything, that would hide a fault, so it throws.
 */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (found) return found;
  if (process.env.CI) throw new Error(`${names[0]} is not installed, and CI may not skip the tests that need it.`);
  process.stderr.write(`Skipping the tests that need ${names[0]}: it is not on the PATH.\n`);
}

/** Runs Node with `args` and PORT=0 until the test ends, and gives the first URL that it prints. */
export function startProgram(args, { cwd = ".", env = {} } = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, PORT: "0", ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  return new Promise<string>((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output += chunk;
      const [url] = /http:\/\/[\w.]+:\d+(?=\D)/.exec(output) ?? [];
      if (url) resolve(url);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("exit", () => reject(new Error(`${args.at(-1)} ended without serving:\n${output}`)));
  });
}
