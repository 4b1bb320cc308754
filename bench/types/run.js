// What type checking costs as an API grows: `node bench/types/run.js`.
import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { COMPILERS, installTypes } from "./install.js";
import { projectFiles } from "./project.js";

/** The most that 500 operations may cost, in instantiations, as a multiple of 100. */
export const TARGET_RATIO = 5.5;

/** Gives `{ compiler, operations, instantiations, checkSeconds }` for each compiler and size. */
export function measureTypes({ sizes = [100, 500], compilers = Object.keys(COMPILERS) } = {}) {
  const { compile, remove } = installTypes();
  try {
    return compilers.flatMap((compiler) =>
      sizes.map((operations) => {
        // Each thread of TypeScript 7 repeats the work that it shares with the others, which would blur the count.
        const args = ["--extendedDiagnostics", ...(compiler === "TypeScript 7" ? ["--singleThreaded"] : [])];
        const { status, output } = compile(COMPILERS[compiler], projectFiles(operations), {}, args);
        if (status !== 0) throw new Error(`${operations} operations do not compile under ${compiler}:\n${output}`);
        const figure = (label) => Number(new RegExp(`^${label}:\\s+([\\d.]+)`, "m").exec(output)?.[1]);
        return { compiler, operations, instantiations: figure("Instantiations"), checkSeconds: figure("Check time") };
      }),
    );
  } finally {
    remove();
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const rows = measureTypes();
  console.log(`| Compiler | 100 operations | 500 operations | Ratio (target: at most ${TARGET_RATIO}) |`);
  console.log("| --- | --- | --- | --- |");
  for (const compiler of Object.keys(COMPILERS)) {
    const [small, large] = rows.filter((row) => row.compiler === compiler);
    const cost = (row) => `${row.instantiations.toLocaleString("en")} instantiations, ${row.checkSeconds.toFixed(1)} s`;
    const ratio = large.instantiations / small.instantiations;
    const verdict = ratio <= TARGET_RATIO ? "met" : "**missed**";
    console.log(`| ${compiler} | ${cost(small)} | ${cost(large)} | ${ratio.toFixed(2)}, ${verdict} |`);
  }
}
