import { post, sendExpecting } from "../harness/http.js";
import { withSubject } from "../harness/process.js";
import { atMost, fixed, interleave, median, millisecondsOf, printTable, ratios, spread } from "../harness/report.js";
import { SHAPES } from "../subjects/shapes.js";

/** As many members as fit the default limit of 1 MiB. */
function fill(member, [opening, closing] = "[]") {
  const members = [];
  for (let size = 1; ; ) {
    const next = member(members.length);
    size += next.length + 1;
    if (size > 2 ** 20) return Buffer.from(opening + members.join(",") + closing);
    members.push(next);
  }
}

export async function run({ rounds, quick }) {
  const rows = [["Invalid body", "Valid, ms", "Invalid, ms", "Its `JSON.parse` alone, ms", "Ratio", "Target"]];
  await withSubject({ module: "subjects/shapes.js" }, async (subject) => {
    const port = await subject.call("listen");
    for (const [index, shape] of SHAPES.entries()) {
      const cases = [
        { status: 204, request: post(`/${index}`, fill(shape.valid, shape.brackets)) },
        { status: 422, request: post(`/${index}`, fill(shape.invalid, shape.brackets)) },
      ];
      const time = ({ status, request }) => millisecondsOf(() => sendExpecting(status, port, request));
      if (!quick) await interleave(cases, 5, time);
      const [valid, invalid] = await interleave(cases, rounds, time);
      const ratio = ratios(invalid, valid);
      rows.push([
        shape.label,
        fixed(median(valid), 1),
        fixed(median(invalid), 1),
        fixed(median(await subject.call("timeParsing", String(cases[1].request.body), rounds)), 1),
        spread(ratio),
        atMost(5, median(ratio)),
      ]);
    }
  });
  printTable("Invalid bodies", "Time to refuse 1 MiB over HTTP, against accepting 1 MiB by the same schema.", rows);
}
