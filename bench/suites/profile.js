import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BENCH } from "../harness/prepare.js";
import { withSubject } from "../harness/process.js";
import { fixed, printTable } from "../harness/report.js";
import { checkedLoad, listening } from "../harness/throughput.js";
import { CORE_WORKLOADS } from "../harness/workloads.js";
import { SERVERS } from "../servers/index.js";

export async function run({ servers = ["zornica"], workloads = CORE_WORKLOADS, rounds, quick }) {
  const onBun = servers.find((name) => SERVERS[name].bun);
  if (onBun) throw new Error(`--profile works on Node only, and ${onBun} runs on Bun.`);
  for (const name of servers) {
    for (const workload of workloads) {
      const file = `${name}-${workload}.cpuprofile`;
      const flags = ["--cpu-prof", `--cpu-prof-name=${file}`];
      const { rate, faults } = await withSubject({ ...SERVERS[name], flags }, async (subject) => {
        const load = await checkedLoad(await listening(subject), workload);
        if (!quick) await load(3);
        return load(rounds);
      });
      if (faults > 0) throw new Error(`${faults} ${workload} requests got an unexpected status or a socket error.`);
      const shares = selfTimes(JSON.parse(readFileSync(join(BENCH, file), "utf8")), rounds);
      printTable(`${SERVERS[name].label}: ${workload}`, `${fixed(rate)} requests per second. Saved as bench/${file}.`, [
        ["Self time", "µs per request", "Function"],
        ...shares
          .slice(0, 30)
          .map(([place, share]) => [`${fixed(share * 100, 1)}%`, fixed((share * 1e6) / rate, 2), place]),
      ]);
    }
  }
}

/** Each function's share of the last `seconds`, which leaves out start-up and warm-up. Largest first. */
function selfTimes({ nodes, samples, timeDeltas }, seconds) {
  const places = new Map(nodes.map(({ id, callFrame }) => [id, placeOf(callFrame)]));
  const shares = new Map();
  for (let index = samples.length - 1, seen = 0; index >= 0 && seen < 1; index--) {
    const place = places.get(samples[index]);
    const share = timeDeltas[index] / 1e6 / seconds;
    shares.set(place, (shares.get(place) ?? 0) + share);
    seen += share;
  }
  return [...shares].sort(([, a], [, b]) => b - a);
}

function placeOf({ functionName, url, lineNumber }) {
  const file = url.replace(/^.*\/node_modules\/|^.*\/(?=dist\/|bench\/)/, "");
  return `\`${functionName.replaceAll("|", "\\|") || "(anonymous)"}\`${file && ` ${file}:${lineNumber + 1}`}`;
}
