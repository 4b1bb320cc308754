#!/usr/bin/env node
import { run } from "./run.js";

// Ignore a closed pipe, as under `| head`. The exit code still gives the result.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    if (stream === process.stdout) process.stderr.write(`zornica: Cannot write the output: ${error.message}\n`);
    process.exit(2);
  });
}

// Not `process.exit()`, which would drop what a pipe has not yet taken.
process.exitCode = await run(process.argv.slice(2));
