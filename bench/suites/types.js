import { atMost, fixed, printTable } from "../harness/report.js";
import { measureTypes, TARGET_RATIO } from "../types/run.js";

export async function run({ quick }) {
  const results = measureTypes(quick ? { compilers: ["TypeScript 7"] } : {});
  const rows = [...new Set(results.map(({ compiler }) => compiler))].map((compiler) => {
    const sizes = results.filter((result) => result.compiler === compiler);
    const ratio = sizes[1].instantiations / sizes[0].instantiations;
    const costs = sizes.map((size) => `${fixed(size.instantiations)} / ${fixed(size.checkSeconds, 1)} s`);
    return [compiler, ...costs, fixed(ratio, 2), atMost(TARGET_RATIO, ratio)];
  });
  printTable("Type checking", "Instantiations / check time, for an API with a client.", [
    ["Compiler", "100 operations", "500 operations", "Ratio of instantiations", "Target"],
    ...rows,
  ]);
}
