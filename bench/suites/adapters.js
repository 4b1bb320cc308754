import { compare } from "../harness/throughput.js";
import { CORE_WORKLOADS } from "../harness/workloads.js";

const PAIRS = {
  Hono: ["hono", "zornica-hono"],
  Express: ["express", "zornica-express"],
  Fastify: ["fastify-zod", "zornica-fastify"],
};
const common = {
  workloads: CORE_WORKLOADS,
  usual: ["lookup", "create"],
  targets: { lookup: 1, list: 1, create: 1, reject: 1 },
};

export async function run(options) {
  for (const [host, servers] of Object.entries(PAIRS)) {
    await compare({ title: `Mounted in ${host}`, servers, ...common }, options);
  }
}
