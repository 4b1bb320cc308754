import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BENCH } from "./prepare.js";

const statusOf = (pid, field) => new RegExp(`^${field}:\\s*(\\S+)`, "m").exec(readFileSync(`/proc/${pid}/status`))[1];

let subjectCore;

/** Keeps the harness, and so wrk, on one core, and reserves another for what is measured. */
export function pinHarness() {
  const cores = statusOf("self", "Cpus_allowed_list").match(/\d+/g);
  if (cores.length < 2) throw new Error("The benchmark needs two cores: one for the server and one for the load.");
  subjectCore = cores[0];
  execFileSync("taskset", ["--all-tasks", "--cpu-list", "--pid", cores.at(-1), String(process.pid)]);
}

/** Runs `use` with a module of bench/ in a process of its own, on the reserved core, and then ends the process. */
export function withSubject(description, use) {
  return withSubjects([description], ([subject]) => use(subject));
}

export async function withSubjects(descriptions, use) {
  const subjects = descriptions.map(start);
  try {
    return await use(subjects);
  } finally {
    await Promise.all(subjects.map((subject) => subject.stop()));
  }
}

function start(description) {
  const { module, bun = false, flags = [] } = description;
  const runtime = bun ? join(BENCH, "node_modules/.bin/bun") : process.execPath;
  const child = spawn("taskset", ["--cpu-list", subjectCore, runtime, ...flags, "harness/child.js", module], {
    cwd: BENCH,
    env: { ...process.env, NODE_ENV: "production" },
    stdio: ["ignore", 2, 2, "ipc"],
  });
  const exited = once(child, "exit");
  const died = exited.then(([code, signal]) => Promise.reject(new Error(`${module} ended with ${signal ?? code}.`)));
  const answer = async () => (await Promise.race([once(child, "message"), died]))[0];
  const loaded = answer();
  loaded.catch(() => {}); // `call` reports it.
  const megabytes = (field) => (Number(statusOf(child.pid, field)) * 1024) / 1e6;

  return {
    ...description,
    /** Calls an export of the module, one call at a time. */
    async call(name, ...args) {
      await loaded;
      child.send({ name, args });
      return (await answer()).result;
    },
    /** The highest resident memory during `work`, less that before it, in MB. */
    async residentGrowth(work) {
      const before = megabytes("VmRSS");
      await work();
      return megabytes("VmHWM") - before;
    },
    async stop() {
      if (child.connected) child.disconnect();
      const stuck = setTimeout(() => child.kill("SIGKILL"), 10_000);
      await exited;
      clearTimeout(stuck);
    },
  };
}
