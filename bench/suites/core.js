import { compare } from "../harness/throughput.js";
import { CORE_WORKLOADS } from "../harness/workloads.js";

const comparison = {
  title: "Four workloads on Node",
  servers: ["bare", "bare-batched", "hand-written", "fastify", "fastify-zod", "hono", "elysia", "orpc", "zornica"],
  workloads: CORE_WORKLOADS,
  targets: { lookup: 0.93, list: 0.93, create: 0.93, reject: 0.55 },
};

export const run = (options) => compare(comparison, options);
