// The far side of `withSubjects`. It ends with its parent, however that ends.
process.on("disconnect", () => process.exit());

function liveHeap() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}

const functions = { liveHeap, ...(await import(`../${process.argv[2]}`)) };
process.on("message", async ({ name, args }) => process.send({ result: await functions[name](...args) }));
process.send("loaded");
