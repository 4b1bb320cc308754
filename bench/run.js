import { HELP, parseOptions } from "./harness/options.js";
import { prepare } from "./harness/prepare.js";
import { pinHarness } from "./harness/process.js";
import { printSetting } from "./harness/setting.js";

/** Suites are loaded late, as they import what `prepare` installs and builds. */
async function run(suite, options) {
  const module = await import(`./suites/${suite}.js`);
  await module.run(options);
}

/** A suite that fails is reported, and the others still run. */
function fail(error) {
  console.error(`\nFailed: ${error.message}`);
  process.exitCode = 1;
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(HELP);
  else {
    prepare(options);
    printSetting(options);
    pinHarness();
    for (const suite of options.suites) await run(suite, options).catch(fail);
  }
} catch (error) {
  fail(error);
}
