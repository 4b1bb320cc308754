import fastify from "fastify";
import { mount } from "zornica/fastify";
import { api } from "./api.js";

const app = fastify();

// Fastify's hooks run for the API's operations as they do for its own routes.
app.addHook("onRequest", async (_request, reply) => {
  reply.header("x-host", "Fastify");
});
app.get("/health", async () => ({ ok: true }));

mount(app, api, { prefix: "/api" });

const url = await app.listen({ port: Number(process.env.PORT || 3000) });
console.log(`Listening on ${url}\nDocs at ${url}/api/docs`);
