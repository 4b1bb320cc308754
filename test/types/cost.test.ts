import { expect, test } from "vitest";
import { measureTypes, TARGET_RATIO } from "../../bench/types/run.js";

// Instantiations are counted, not timed, and both compilers count nearly the same; this one is the quicker.
test("the cost of checking grows in line with the number of operations", { timeout: 300_000 }, () => {
  const [small, large] = measureTypes({ compilers: ["TypeScript 7"] });
  expect(large.instantiations / small.instantiations).toBeLessThanOrEqual(TARGET_RATIO);
});
