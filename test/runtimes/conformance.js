import { conformanceCases } from "zornica/testing";

/** Runs the suite with no test runner. `skipped` names the cases that docs/adapters.md lists for this host. */
export async function conform(title, host, skipped = []) {
  const cases = conformanceCases.filter(({ name }) => !skipped.includes(name));
  const failures = [];
  for (const { name, run } of cases) await run(host).catch((error) => failures.push(`  ${name}\n    ${error.message}`));
  const summary = `${title}: ${cases.length - failures.length} of ${conformanceCases.length} cases pass`;
  return { ok: failures.length === 0, text: [summary, ...failures].join("\n") };
}

/** Prints the outcomes, and ends the process even where a client has left a connection open. */
export function exitWith(outcomes) {
  for (const { text } of outcomes) console.log(text);
  process.exit(outcomes.every(({ ok }) => ok) ? 0 : 1);
}
