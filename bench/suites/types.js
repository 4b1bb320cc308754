import { execFileSync } from "node:child_process";
import { ROOT } from "../harness/prepare.js";

export function run() {
  console.log("### Type checking\n");
  execFileSync(process.execPath, ["bench/types/run.js"], { cwd: ROOT, stdio: "inherit" });
}
