import type { Shutdown } from "./shutdown.js";

/** How long a process whose servers have closed gets to end by itself, which lets its output drain. */
const EXIT_GRACE_MS = 1000;

/** Signals belong to the process, so it must not exit while any of its servers is still closing. */
let closing = 0;

/** Closes the server on any of `signals`, and then ends the process. The result takes the listeners off again. */
export function closeOnSignals(signals: readonly NodeJS.Signals[], shutdown: Shutdown, deadline: number): () => void {
  let signalled = false;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (!signalled) void closeAndExit(shutdown, deadline);
    // A second Ctrl-C closes at once. A second SIGTERM does not, as a supervisor and a wrapper often send one each.
    else if (signal === "SIGINT") shutdown.close(0).catch(() => {});
    signalled = true;
  };
  for (const signal of signals) process.on(signal, onSignal);
  return () => {
    if (!signalled) for (const signal of signals) process.off(signal, onSignal);
  };
}

async function closeAndExit(shutdown: Shutdown, deadline: number): Promise<void> {
  closing++;
  try {
    const unfinished = await shutdown.close(deadline);
    if (unfinished > 0) {
      console.error(`zornica: the shutdown deadline cut ${unfinished} unfinished request(s).`);
      process.exitCode = 1;
    }
  } catch (error) {
    console.error("zornica: shutting down failed with", error);
    process.exitCode = 1;
  }
  if (--closing === 0) setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
}
