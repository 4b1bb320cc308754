import { z } from "zod";
import { createApi, problem, problemType } from "zornica";

const Card = z.object({ kind: z.literal("card"), last4: z.string().regex(/^\d{4}$/) }).meta({ id: "Card" });
const Transfer = z.object({ kind: z.literal("transfer"), iban: z.string() }).meta({ id: "Transfer" });

const Order = z
  .object({
    id: z.int().meta({ readOnly: true }),
    placed: z.date().meta({ readOnly: true }),
    book: z.string().meta({ description: "An ISBN-13.", examples: ["9780262510875"] }),
    copies: z
      .int()
      .min(1)
      .meta({ examples: [2] }),
    payment: z.discriminatedUnion("kind", [Card, Transfer]),
  })
  .meta({ id: "Order", description: "One title, in any number of copies." });

const Shelf = z
  .object({
    name: z.string(),
    get shelves() {
      return z.array(Shelf);
    },
  })
  .meta({ id: "Shelf" });

const OutOfStock = problemType({
  type: "https://example.com/problems/out-of-stock",
  status: 409,
  title: "Out of stock",
  extensions: z.object({ available: z.int() }),
});

export const api = createApi({
  title: "Bookshop",
  version: "2.1.0",
  paths: { docs: "/reference" },
  openapi: {
    info: {
      description: "Everything on this page comes from the declarations that **also run** the API.",
      license: { name: "MIT", identifier: "MIT" },
    },
    tags: [
      { name: "Catalogue", description: "What is for sale." },
      { name: "Orders", description: "Buying it." },
    ],
    webhooks: {
      orderShipped: {
        post: {
          summary: "An order has shipped",
          requestBody: { content: { "application/json": { schema: Order } } },
          responses: { 204: { description: "Received" } },
        },
      },
    },
    "x-audience": "partners",
  },
});

const IN_STOCK = 5;
const orders: z.output<typeof Order>[] = [];

api.get("/shelves", { summary: "Browse the shelves", tags: ["Catalogue"], output: Shelf }, () => ({
  name: "All",
  shelves: [{ name: "Science", shelves: [{ name: "Computing", shelves: [] }] }],
}));

api.post(
  "/orders",
  {
    summary: "Place an order",
    tags: ["Orders"],
    input: { body: Order },
    output: { status: 201, body: Order, description: "The order was placed." },
    errors: [OutOfStock],
    openapi: { externalDocs: { url: "https://example.com/ordering" }, "x-rate-class": "write" },
  },
  ({ body }) => {
    if (body.copies > IN_STOCK) throw OutOfStock(`${IN_STOCK} are left.`, { extensions: { available: IN_STOCK } });
    const order = { ...body, id: orders.length + 1, placed: new Date() };
    orders.push(order);
    return { body: order };
  },
);

api.get(
  "/orders/{id}",
  {
    summary: "Get an order",
    tags: ["Orders"],
    input: { path: z.object({ id: z.int().describe("As given when it was placed.") }) },
    output: Order,
    errors: [404],
  },
  ({ path }) => {
    const order = orders[path.id - 1];
    if (!order) throw problem(404, "No such order");
    return order;
  },
);
