import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { manifestOf, ROOT } from "../harness/prepare.js";
import { atMost, fixed, interleave, median, millisecondsOf, printTable, spread } from "../harness/report.js";
import { documentOf } from "../subjects/operations.js";

const COMMAND = join(ROOT, manifestOf(ROOT).bin.zornica);

export async function run({ rounds, quick }) {
  const bytesPerOperation = JSON.stringify(documentOf(200)).length / 200;
  const count = 5 * Math.ceil((quick ? 2e5 : 1e7) / bytesPerOperation / 5);
  const old = JSON.stringify(documentOf(count));
  const cases = [
    { label: "None", text: old, status: 0 },
    { label: "A tighter limit in every model", text: old.replaceAll('"maxLength":100', '"maxLength":50'), status: 1 },
  ];

  const folder = mkdtempSync(join(tmpdir(), "zornica-bench-"));
  try {
    const files = [join(folder, "old.json"), join(folder, "new.json")];
    writeFileSync(files[0], old);
    const results = await interleave(cases, Math.min(rounds, 3), async ({ text, status }) => {
      writeFileSync(files[1], text);
      return (await millisecondsOf(() => diff(files, status))) / 1000;
    });
    const size = fixed(statSync(files[0]).size / 1e6, 1);
    printTable(
      "`zornica diff`",
      `The whole command, on two JSON documents of ${size} MB and ${fixed(count)} operations.`,
      [
        ["Change", "Seconds", "Target"],
        ...cases.map(({ label }, at) => [label, spread(results[at], 1), atMost(10, median(results[at]))]),
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function diff(files, expected) {
  const { status } = spawnSync(process.execPath, [COMMAND, "diff", ...files], { stdio: ["ignore", "ignore", 2] });
  if (status !== expected) throw new Error(`zornica diff exited with ${status}, not ${expected}.`);
}
