import { compare } from "../harness/throughput.js";

const comparison = {
  title: "A secured operation behind three middleware",
  servers: ["fastify-zod", "zornica"],
  workloads: ["secured"],
  targets: { secured: 1.1 },
};

export const run = (options) => compare(comparison, options);
