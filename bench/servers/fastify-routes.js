import { findUser, placeOrder, users } from "./domain.js";

export const lookupSchema = ({ path, query }, User) => ({ params: path, querystring: query, response: { 200: User } });
export const lookup = ({ params, query }) => findUser(users, params.id, query);

/** The routes are the same whichever language the schemas are in. */
export function addRoutes(app, input, { User, Users, Order, Receipt }) {
  app.get("/users/:id", { schema: lookupSchema(input, User) }, lookup);
  app.get("/users", { schema: { response: { 200: Users } } }, () => users);
  app.post("/orders", { schema: { body: Order, response: { 200: Receipt } } }, ({ body }) => placeOrder(body));
}
