// Runs the property tests for longer, with a new seed unless FUZZ_SEED names one.
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";

const env = { FUZZ_SEED: String(randomInt(2 ** 31)), FUZZ_FACTOR: "25", ...process.env };
console.log(`FUZZ_SEED=${env.FUZZ_SEED} FUZZ_FACTOR=${env.FUZZ_FACTOR}`);
const vitest = ["node_modules/vitest/vitest.mjs", "run", "--testTimeout=0", ".property.test"];
process.exitCode = spawnSync(process.execPath, vitest, { env, stdio: "inherit" }).status ?? 1;
