import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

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
