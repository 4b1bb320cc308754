import { createServer } from "node:http";
import { OpenAPIHandler } from "@orpc/openapi/node";
import { os } from "@orpc/server";
import { findUser, placeOrder, users } from "./domain.js";
import { listenNode } from "./listen.js";
import { Order, Receipt, textLookup, User, Users } from "./schemas.js";

const handler = new OpenAPIHandler({
  lookup: os
    .route({ method: "GET", path: "/users/{id}" })
    .input(textLookup.path.extend(textLookup.query.shape))
    .output(User)
    .handler(({ input }) => findUser(users, input.id, input)),
  list: os
    .route({ method: "GET", path: "/users" })
    .output(Users)
    .handler(() => users),
  create: os
    .route({ method: "POST", path: "/orders" })
    .input(Order)
    .output(Receipt)
    .handler(({ input }) => placeOrder(input)),
});

const server = createServer(async (req, res) => {
  const { matched } = await handler.handle(req, res, { context: {} });
  if (!matched) res.writeHead(404).end();
});

export const listen = () => listenNode(server);
