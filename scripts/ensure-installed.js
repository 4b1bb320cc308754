// Lets `npm start` and `npm test` be the first command after a clone.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/.bin/vitest")) execSync("npm ci --include=dev", { stdio: "inherit" });
else if (!existsSync("vendor/elements.js")) execSync("npm run build", { stdio: "inherit" });
