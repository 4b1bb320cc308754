import { readdirSync } from "node:fs";
import { startProgram } from "./programs.js";

export const EXAMPLES = readdirSync("examples", { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

/** Runs an example as a user would, until the test ends, and gives the URL that it prints. */
export function startExample(name) {
  return startProgram(["--import", "tsx", `examples/${name}/main.ts`], { env: { NODE_ENV: "development" } });
}
