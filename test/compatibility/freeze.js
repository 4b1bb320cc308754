// Keeps a release's examples, exports and answers for released.test.ts. Run it from the root, after a build:
// node test/compatibility/freeze.js [the checkout of the release]
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { answersOf, createApp } from "./app.js";
import { REQUESTS } from "./requests.js";

const [checkout = "."] = process.argv.slice(2);
const { version } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
const folder = `test/compatibility/releases/${version}`;
if (existsSync(folder)) throw new Error(`${version} is frozen already. Raise the version in package.json first.`);

const app = createApp(join(checkout, "examples"), checkout);
const answers = {};
for (const [example, requests] of Object.entries(REQUESTS)) answers[example] = await answersOf(app, example, requests);
rmSync(app, { recursive: true });

const filter = (path) => !path.endsWith(".md");
cpSync(join(checkout, "examples"), join(folder, "examples"), { recursive: true, filter });
cpSync(join(checkout, "test/package/exports.txt"), join(folder, "exports.txt"));
writeFileSync(join(folder, "answers.json"), `${JSON.stringify(answers, undefined, 2)}\n`);
