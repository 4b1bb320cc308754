import { spawnSync } from "node:child_process";
import os from "node:os";
import { BENCH, manifestOf, ROOT } from "./prepare.js";
import { printTable } from "./report.js";

const PEERS = [
  "fastify",
  "fastify-type-provider-zod",
  "hono",
  "@hono/zod-openapi",
  "@hono/node-server",
  "elysia",
  "@elysiajs/node",
  "@orpc/server",
  "express",
  "find-my-way",
];

const outputOf = (command, ...args) => spawnSync(command, args, { cwd: ROOT, encoding: "utf8" }).stdout?.trim();

/** Prints what a reader needs to repeat the run. */
export function printSetting({ args, rounds, quick }) {
  const pinned = manifestOf(BENCH).dependencies;
  const commit = outputOf("git", "describe", "--always", "--dirty");
  const wrk = outputOf("wrk", "--version")?.split(" ")[1] ?? "missing";
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GiB`;
  printTable("Setting", quick || rounds < 9 ? "A short run: its figures are not for the record." : "", [
    ["Item", "Value"],
    ["Command", `\`${["npm run bench", ...(args.length > 0 ? ["--", ...args] : [])].join(" ")}\``],
    ["Hardware", `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, ${memory}, ${os.type()} ${os.arch()}`],
    ["Tools", `Node ${process.versions.node}, Bun ${pinned.bun}, wrk ${wrk}`],
    ["Zornica", `${manifestOf(ROOT).version}${commit ? ` (${commit})` : ""}`],
    ["Zod, for every server", manifestOf(ROOT, "node_modules/zod").version],
    ["Peers", PEERS.map((name) => `${name} ${pinned[name]}`).join(", ")],
  ]);
}
