/** Prints a Markdown section. The first row is the table's head. */
export function printTable(title, note, [head, ...rows]) {
  const table = [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  console.log(`${[title && `### ${title}`, note, table].filter(Boolean).join("\n\n")}\n`);
}

/** Shows what is under way, on a terminal only. The next line of output overwrites it. */
export function progress(text = "") {
  if (process.stderr.isTTY) process.stderr.write(`\x1b[K${text}\r`);
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Divides round by round, so that a slow moment of the machine weighs on both sides. */
export const ratios = (values, baseline) => values.map((value, round) => value / baseline[round]);

export const fixed = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** The median, then the lowest and the highest. */
export const spread = (values, digits = 2) =>
  `${fixed(median(values), digits)} (${fixed(Math.min(...values), digits)}–${fixed(Math.max(...values), digits)})`;

const verdict = (target, isMet) => `${target}: ${isMet ? "met" : "**missed**"}`;
export const atLeast = (target, value) => verdict(`at least ${target}`, value >= target);
export const atMost = (target, value) => verdict(`at most ${target}`, value <= target);
export const under = (target, value) => verdict(`under ${target}`, value < target);

/** Measures each subject once per round, starting each round one subject later. Gives a list of results per subject. */
export async function interleave(subjects, rounds, measure) {
  const results = subjects.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < subjects.length; turn++) {
      const index = (round + turn) % subjects.length;
      results[index].push(await measure(subjects[index], round));
    }
  }
  return results;
}

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
