import { compare } from "../harness/throughput.js";

const comparison = {
  title: "A list with dates",
  servers: ["fastify-zod", "zornica"],
  workloads: ["dates"],
  targets: { dates: 1.3 },
};

export const run = (options) => compare(comparison, options);
