import { executionAsyncResource } from "node:async_hooks";

// The far side of `withSubjects`. It ends with its parent, however that ends.
process.on("disconnect", () => process.exit());

// A Node 20 server that idles before its first load stays a sixth slower, which would favour those that are warmed
// first. Zornica's `serve` prevents that by holding on to a tick object, so every subject does the same.
process.nextTick(() => {
  globalThis.tick = executionAsyncResource();
});

function liveHeap() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

const functions = { liveHeap, ...(await import(`../${process.argv[2]}`)) };
process.on("message", async ({ name, args }) => process.send({ result: await functions[name](...args) }));
process.send("loaded");
