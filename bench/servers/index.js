const node = (file, label, traits) => ({ module: `servers/${file}.js`, label, ...traits });
const bun = (file, label) => node(file, label, { bun: true });
const plainZod = true;

/** Each module exports `listen(...args)`, which gives its port. `plainZod` marks those that compile no schema. */
export const SERVERS = {
  bare: node("bare", "bare `node:http`", { checksNothing: true }),
  "bare-batched": node("bare-batched", "Bare `node:http` with Zornica's batching", { checksNothing: true }),
  "hand-written": node("hand-written", "Hand-written `node:http` with `z.compile`"),
  fastify: node("fastify", "Fastify with JSON Schema"),
  "fastify-zod": node("fastify-zod", "Fastify with Zod", { plainZod }),
  hono: node("hono", "@hono/zod-openapi", { plainZod }),
  elysia: node("elysia", "Elysia on Node with Zod", { plainZod }),
  orpc: node("orpc", "oRPC", { plainZod }),
  express: node("express", "Express with Zod", { plainZod }),
  zornica: node("zornica", "Zornica"),
  "zornica-hono": node("zornica-mounted", "Zornica in Hono", { args: ["hono"] }),
  "zornica-express": node("zornica-mounted", "Zornica in Express", { args: ["express"] }),
  "zornica-fastify": node("zornica-mounted", "Zornica in Fastify", { args: ["fastify"] }),
  "zornica-10": node("zornica-sized", "Zornica with 10 operations", { args: [10] }),
  "zornica-2000": node("zornica-sized", "Zornica with 2,000 operations", { args: [2000] }),
  "bun-elysia": bun("elysia", "Elysia on Bun with Zod"),
  "bun-hono": bun("hono", "@hono/zod-openapi on Bun"),
  "bun-zornica": bun("zornica", "Zornica's `api.fetch` on Bun"),
};
