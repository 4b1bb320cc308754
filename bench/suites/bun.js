import { compare } from "../harness/throughput.js";
import { CORE_WORKLOADS } from "../harness/workloads.js";

const comparison = {
  title: "On Bun",
  servers: ["bun-elysia", "bun-hono", "bun-zornica"],
  workloads: CORE_WORKLOADS,
  usual: ["lookup", "create"],
};

export const run = (options) => compare(comparison, options);
