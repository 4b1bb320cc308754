import { parseArgs } from "node:util";
import { SERVERS } from "../servers/index.js";
import { WORKLOADS } from "./workloads.js";

export const WRK_SUITES = ["core", "secured", "dates", "adapters", "bun", "growth"];
const SUITES = [...WRK_SUITES, "router", "streams", "invalid", "diff", "types"];

export const HELP = `Usage: npm run bench -- [suite…] [options]

Suites: ${SUITES.join(", ")}, all. Default: core.

Options:
  --servers a,b     Only these, beside each table's baseline. They are:
                    ${Object.keys(SERVERS).join(", ")}
  --workloads a,b   Only these: ${Object.keys(WORKLOADS).join(", ")}
  --rounds n        Rounds per figure. Default: 9
  --compile-peers   Run the Zod peers on Node with zod/compile imported first
  --profile         In place of the suites, run Zornica under --cpu-prof and list where its time goes
  --quick           One round and small sizes, to see that everything runs`;

export function parseOptions(args) {
  const text = { type: "string" };
  const flag = { type: "boolean", default: false };
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      servers: text,
      workloads: text,
      rounds: text,
      "compile-peers": flag,
      profile: flag,
      quick: flag,
      help: flag,
    },
  });
  const rounds = Number(values.rounds ?? (values.quick ? 1 : 9));
  if (!Number.isInteger(rounds) || rounds < 1)
    throw new Error(`--rounds takes a count above 0, not "${values.rounds}".`);
  const named = known("suite", positionals.length > 0 ? positionals : ["core"], [...SUITES, "all"]);
  const suites = named.includes("all") ? SUITES : named;
  return {
    args,
    help: values.help,
    quick: values.quick,
    compilePeers: values["compile-peers"],
    rounds,
    suites: values.profile ? ["profile"] : suites,
    servers: known("server", values.servers?.split(","), Object.keys(SERVERS)),
    workloads: known("workload", values.workloads?.split(","), Object.keys(WORKLOADS)),
  };
}

function known(kind, names, choices) {
  const stranger = names?.find((name) => !choices.includes(name));
  if (stranger !== undefined) throw new Error(`There is no ${kind} "${stranger}". Choose from ${choices.join(", ")}.`);
  return names;
}
