import { createServer } from "node:net";
import { Elysia } from "elysia";
import { findUser, placeOrder, users } from "./domain.js";
import { ADDRESS, isBun, listenNode } from "./listen.js";
import { Order, Receipt, textLookup, User, Users } from "./schemas.js";

const app = new Elysia(isBun ? {} : { adapter: (await import("@elysiajs/node")).node() })
  .get("/users/:id", ({ params, query }) => findUser(users, params.id, query), {
    params: textLookup.path,
    query: textLookup.query,
    response: User,
  })
  .get("/users", () => users, { response: Users })
  .post("/orders", ({ body }) => placeOrder(body), { body: Order, response: Receipt });

export async function listen() {
  // The Node adapter does not tell which port it was given, so a free one is found first.
  const probe = createServer();
  const port = await listenNode(probe);
  await new Promise((resolve) => probe.close(resolve));
  const server = await new Promise((resolve) => app.listen({ ...ADDRESS, port }, resolve));
  await server.raw?.ready();
  return port;
}
