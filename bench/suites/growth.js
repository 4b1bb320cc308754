import { post, sendExpecting } from "../harness/http.js";
import { withSubject, withSubjects } from "../harness/process.js";
import { atMost, fixed, interleave, median, millisecondsOf, printTable, ratios, spread } from "../harness/report.js";
import { compare, listening } from "../harness/throughput.js";
import { orderOf, WORKLOADS } from "../harness/workloads.js";
import { wrk } from "../harness/wrk.js";
import { SERVERS } from "../servers/index.js";

/** Growth counts as linear while the cost per unit rises by no more than this. */
const LINEAR = 1.5;

export async function run(options) {
  const servers = ["zornica-10", "zornica-2000"];
  await compare({ title: "Many operations", servers, workloads: ["lookup"], targets: { lookup: 0.95 } }, options);
  for (const part of [declarations, bodies, coldStart, heap]) await part(options);
}

async function declarations({ rounds, quick }) {
  const counts = quick ? [20, 200] : [200, 2000];
  const [few, many] = await withSubject({ module: "subjects/operations.js" }, async (subject) => {
    // Unwarmed, the smaller figure would be mostly the JIT's, which would flatter the ratio.
    await subject.call("time", counts[1]);
    return interleave(counts, Math.min(rounds, 5), (count) => subject.call("time", count));
  });
  const row = (label, step) => {
    const [small, large] = [few, many].map((runs) => median(runs.map((times) => times[step])));
    const growth = large / small / 10;
    return [label, fixed(small), fixed(large), fixed(growth, 2), atMost(LINEAR, growth)];
  };
  printTable("Registration and the document", "Median milliseconds, in a warm process.", [
    ["Step", ...counts.map((count) => `${fixed(count)} operations`), "Growth per operation", "Target"],
    row("Registration, with building the schemas", "registration"),
    row("Document", "document"),
  ]);
}

async function bodies({ rounds }) {
  const bytesPerItem = JSON.stringify(orderOf(1000)).length / 1000;
  const rows = [];
  for (const megabytes of [0.1, 1, 10]) {
    const request = post("/orders", Buffer.from(JSON.stringify(orderOf(Math.round((megabytes * 1e6) / bytesPerItem)))));
    await withSubjects([{ module: "subjects/bodies.js" }, SERVERS.bare], async (subjects) => {
      const servers = await Promise.all(subjects.map(listening));
      const time = ({ port }) => millisecondsOf(() => sendExpecting(200, port, request));
      await sendExpecting(200, servers[0].port, WORKLOADS.create.timed.request);
      const memory = await servers[0].residentGrowth(() => time(servers[0]));
      await interleave(servers, Math.ceil(10 / megabytes), time);
      const [own, bare] = (await interleave(servers, rounds, time)).map(median);
      rows.push({ megabytes, perMegabyte: [own, bare, memory].map((value) => value / megabytes) });
    });
  }
  const growth = rows[2].perMegabyte.map((value, at) => value / rows[0].perMegabyte[at]);
  // One small body's memory is lost in the noise of the process, so memory is judged from the middle size.
  growth[2] = rows[2].perMegabyte[2] / rows[1].perMegabyte[2];
  printTable("Large bodies", "The create workload with more items, per MB of body. Memory's growth is from 1 MB.", [
    ["Body", "Milliseconds", "Milliseconds on bare `node:http`", "Added resident MB"],
    ...rows.map(({ megabytes, perMegabyte }) => [`${megabytes} MB`, ...perMegabyte.map((value) => fixed(value, 1))]),
    ["Growth", ...growth.map((value) => fixed(value, 2))],
    ["Target", atMost(LINEAR, growth[0]), "", atMost(LINEAR, growth[2])],
  ]);
}

async function coldStart({ rounds }) {
  const servers = [SERVERS["fastify-zod"], SERVERS.zornica];
  const time = (server) => {
    const start = performance.now();
    return withSubject(server, async (subject) => {
      await sendExpecting(200, await subject.call("listen"), WORKLOADS.lookup.timed.request);
      return performance.now() - start;
    });
  };
  await interleave(servers, 1, time); // Fills the file cache.
  const [peer, own] = await interleave(servers, rounds, time);
  printTable("Import and first response", "Milliseconds from starting the process: median (lowest–highest round).", [
    [...servers.map(({ label }) => label), "Ratio", "Target"],
    [spread(peer, 0), spread(own, 0), spread(ratios(own, peer)), atMost(1, median(ratios(own, peer)))],
  ]);
}

/** `{n}` is new in each request, so that a cache keyed by a client's text would grow. */
const MIXED = [
  ...["lookup", "list", "create", "reject", "secured"].map((name) => WORKLOADS[name].timed.request),
  { path: "/users/{n}?other{n}=1" },
  { path: "/users/1", headers: { accept: "application/cbor, text/x-{n};q=0.5" } },
  { path: "/admin/users/1", headers: { authorization: "Bearer {n}" } },
  { path: "/missing/{n}" },
  post("/orders", '{"email":', "application/json; run={n}"),
];

async function heap({ quick }) {
  const total = quick ? 2000 : 1_000_000;
  const deadline = performance.now() + 300_000;
  const samples = [];
  await withSubject({ ...SERVERS.zornica, flags: ["--expose-gc"] }, async (subject) => {
    const port = await subject.call("listen");
    let sent = 0;
    for (const share of [0.1, 0.25, 0.5, 0.75, 1]) {
      while (sent < share * total) {
        const { count, faults } = await wrk(port, MIXED, [200, 400, 401, 404, 422]);
        if (faults > 0) throw new Error(`${faults} mixed requests got an unexpected status or a socket error.`);
        if (performance.now() > deadline) throw new Error(`Only ${sent} mixed requests were answered in five minutes.`);
        sent += count;
      }
      samples.push({ sent, size: await subject.call("liveHeap") });
    }
  });
  const growth = samples.at(-1).size - samples[0].size;
  printTable("The heap over mixed requests", "Heap and external memory after a full collection.", [
    ["Requests", ...samples.map(({ sent }) => fixed(sent)), "Growth", "Target"],
    ["MB", ...samples.map(({ size }) => fixed(size, 1)), fixed(growth, 1), atMost(2, growth)],
  ]);
}
