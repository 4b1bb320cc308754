import Fastify from "fastify";
import { CURRENCIES, ROLES, SKU } from "./domain.js";
import { addRoutes } from "./fastify-routes.js";
import { listenFastify } from "./listen.js";

const [string, integer, number, boolean] = ["string", "integer", "number", "boolean"].map((type) => ({ type }));
const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const array = (items) => ({ type: "array", items });

const path = object({ id: { ...integer, minimum: 1 } });
const query = object(
  { maxTags: { ...integer, minimum: 0, maximum: 10, default: 2 }, upperCase: { ...boolean, default: false } },
  [],
);
const User = object({
  id: integer,
  name: string,
  email: string,
  role: { ...string, enum: ROLES },
  active: boolean,
  tags: array(string),
  joined: string,
});
const Item = object({
  sku: { ...string, pattern: SKU.source },
  quantity: { ...integer, minimum: 1, maximum: 100 },
  price: { ...number, minimum: 0 },
});
const Order = object({
  email: { ...string, format: "email" },
  currency: { ...string, enum: CURRENCIES },
  items: { ...array(Item), minItems: 1 },
});
const Receipt = object({ id: string, items: integer, total: number });

const app = Fastify();
addRoutes(app, { path, query }, { User, Users: array(User), Order, Receipt });

export const listen = () => listenFastify(app);
