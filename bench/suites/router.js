import { withSubjects } from "../harness/process.js";
import { interleave, printTable, spread } from "../harness/report.js";

const ROUTERS = ["Zornica", "find-my-way", "Hono RegExpRouter", "Hono TrieRouter"];
const LOOKUPS = {
  "Fixed path": { path: "/things25", route: "/things25", values: [] },
  "One parameter": { path: "/things25/42", route: "/things25/{id}", values: ["42"] },
  "Two parameters": { path: "/things25/42/notes/7", route: "/things25/{id}/notes/{note}", values: ["42", "7"] },
  Wildcard: { path: "/things25/42/files/a/b.txt", route: "/things25/{id}/files/{*rest}", values: ["42", "a/b.txt"] },
  "No match": { path: "/things25/42/unknown", values: [] },
};

export async function run({ rounds, quick }) {
  const rows = [["Look-up", ...ROUTERS]];
  const routers = ROUTERS.map((name) => ({ module: "subjects/routers.js", name }));
  await withSubjects(routers, async (subjects) => {
    const time = (lookup) => (subject) => subject.call("time", subject.name, lookup, quick ? 1000 : 30_000);
    for (const lookup of Object.values(LOOKUPS)) await interleave(subjects, 2, time(lookup));
    for (const [label, lookup] of Object.entries(LOOKUPS)) {
      rows.push([label, ...(await interleave(subjects, rounds, time(lookup))).map((times) => spread(times, 0))]);
    }
  });
  printTable("Route look-up", "Nanoseconds among 200 routes: median (lowest–highest round). There is no target.", rows);
}
