import { createRoute, OpenAPIHono } from "@hono/zod-openapi";
import { findUser, placeOrder, users } from "./domain.js";
import { listenFetch } from "./listen.js";
import { Order, Receipt, textLookup, User, Users } from "./schemas.js";

const json = (schema) => ({ content: { "application/json": { schema } } });
const route = (method, path, request, output) =>
  createRoute({ method, path, request, responses: { 200: { description: "OK", ...json(output) } } });

// Response schemas only document, so each handler filters its own output.
const app = new OpenAPIHono();
app.openapi(route("get", "/users/{id}", { params: textLookup.path, query: textLookup.query }, User), (c) =>
  c.json(User.parse(findUser(users, c.req.valid("param").id, c.req.valid("query"))), 200),
);
app.openapi(route("get", "/users", {}, Users), (c) => c.json(Users.parse(users), 200));
app.openapi(route("post", "/orders", { body: { required: true, ...json(Order) } }, Receipt), (c) =>
  c.json(Receipt.parse(placeOrder(c.req.valid("json"))), 200),
);

export const listen = () => listenFetch(app);
