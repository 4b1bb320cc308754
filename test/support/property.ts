/**
 * Settings for fast-check. The seed is fixed, so a run is repeatable; `npm run fuzz` multiplies the runs and picks a
 * new seed, which a failure prints.
 */
export function seeded(runs = 200) {
  return { seed: Number(process.env.FUZZ_SEED ?? 20261221), numRuns: runs * Number(process.env.FUZZ_FACTOR ?? 1) };
}
