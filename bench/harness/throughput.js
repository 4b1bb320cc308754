import { isDeepStrictEqual } from "node:util";
import { SERVERS } from "../servers/index.js";
import { send } from "./http.js";
import { withSubjects } from "./process.js";
import { atLeast, fixed, interleave, median, printTable, progress, ratios, spread } from "./report.js";
import { WORKLOADS } from "./workloads.js";
import { wrk } from "./wrk.js";

/**
 * Prints the throughput of `servers` as a share of the first one's. The last one is held to `targets`, by workload.
 * `workloads` are those that all of them serve, and `usual` those that run unless others are asked for.
 */
export async function compare({ title, servers, workloads, usual = workloads, targets }, options) {
  const names = servers.filter((name, index) => index === 0 || (options.servers?.includes(name) ?? true));
  const chosen = options.workloads?.filter((name) => workloads.includes(name)) ?? usual;
  if (names.length < 2 || chosen.length === 0) {
    console.error(`Skipped "${title}": --servers and --workloads leave nothing to compare.`);
    return;
  }

  const descriptions = names.map((name) => describe(name, options));
  const results = await withSubjects(descriptions, (subjects) => measure(subjects, chosen, options));
  const shares = results.map((byServer) => byServer.map((runs) => ratios(rates(runs), rates(byServer[0]))));
  const rowsOf = (table, cell) => descriptions.map(({ label }, at) => [label, ...table.map((row) => cell(row[at]))]);
  const head = ["Server", ...chosen];

  const verdicts = () => chosen.map((name, at) => atLeast(targets[name], median(shares[at].at(-1))));
  printTable(title, `Requests per second as a share of ${descriptions[0].label}: median (lowest–highest round).`, [
    head,
    ...rowsOf(shares, spread).slice(1),
    ...(targets && names.at(-1) === servers.at(-1) ? [["Target", ...verdicts()]] : []),
  ]);
  printTable("", "Requests per second / p99 latency: the median round of each.", [head, ...rowsOf(results, absolute)]);

  const faults = faultsOf(results.flat(2));
  console.log(`Unexpected statuses and socket errors: ${faults}.\n`);
  if (faults > 0) process.exitCode = 1;
}

function describe(name, { compilePeers }) {
  const server = SERVERS[name];
  if (!(compilePeers && server.plainZod)) return server;
  return { ...server, label: `${server.label}, zod/compile`, flags: ["--import", "zod/compile"] };
}

const rates = (runs) => runs.map(({ rate }) => rate);
const faultsOf = (runs) => runs.reduce((sum, { faults }) => sum + faults, 0);

function absolute(runs) {
  const notes = [
    faultsOf(runs) > 0 && `**${faultsOf(runs)} faults**`,
    median(runs.map(({ busy }) => busy)) > 0.9 && "**limited by wrk**",
  ];
  const p99 = median(runs.map((run) => run.p99));
  return [`${fixed(median(rates(runs)))} / ${fixed(p99, 1)} ms`, ...notes.filter(Boolean)].join(", ");
}

/** Gives the runs of wrk by workload, server and round. Every server is warm on every workload before any is timed. */
async function measure(subjects, workloads, { rounds, quick }) {
  const servers = await Promise.all(subjects.map(listening));
  const loads = [];
  for (const name of workloads) loads.push(await Promise.all(servers.map((server) => checkedLoad(server, name))));
  progress("Warming up");
  if (!quick) for (const load of loads.flat()) await load();

  const results = [];
  for (const [at, name] of workloads.entries()) {
    const timed = (load, round) => {
      progress(`${name}: round ${round + 1} of ${rounds}`);
      return load();
    };
    results.push(await interleave(loads[at], rounds, timed));
  }
  progress();
  return results;
}

export async function listening(subject) {
  return { ...subject, port: await subject.call("listen", ...(subject.args ?? [])) };
}

/** Checks a server's answers to a workload. Gives a function that loads it, expecting the status that it gave. */
export async function checkedLoad(server, name) {
  const { timed, probes } = WORKLOADS[name];
  const accepted = timed.body ? timed : { request: timed.request, statuses: [200] };
  if (!server.checksNothing) for (const probe of probes) await check(server, probe);
  const status = await check(server, server.checksNothing ? accepted : timed);
  return (seconds) => wrk(server.port, [timed.request], [status], seconds);
}

async function check({ label, port }, { request, statuses, body, headers = [] }) {
  const answer = await send(port, request);
  const wrong = (fault) => new Error(`${label} answered ${request.path} with ${fault}: ${answer.body.slice(0, 300)}`);
  if (!statuses.includes(answer.status)) throw wrong(`${answer.status}, not ${statuses.join(" or ")}`);
  if (body && !isDeepStrictEqual(JSON.parse(answer.body), body)) throw wrong("the wrong body");
  const missing = headers.find((header) => !answer.headers[header]);
  if (missing) throw wrong(`no ${missing} header`);
  return answer.status;
}
