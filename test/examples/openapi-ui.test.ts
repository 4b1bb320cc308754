import { expect, test } from "vitest";
import { api } from "../../examples/openapi-ui/api.js";

const send = (path, init?) => api.fetch(new Request(`http://localhost${path}`, init));
const order = (fields) =>
  send("/orders", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ book: "9780262510875", payment: { kind: "card", last4: "4242" }, ...fields }),
  });

test("an order gets its id from the server, whatever the client sends", async () => {
  const placed = await order({ id: 99, copies: 2 });
  expect(placed.status).toBe(201);
  expect(await (await send("/orders/1")).json()).toMatchObject({ id: 1, copies: 2 });
});

test("too many copies are a typed problem", async () => {
  expect(await (await order({ copies: 6 })).json()).toMatchObject({ status: 409, title: "Out of stock", available: 5 });
});

test("the docs page has moved", async () => {
  expect((await send("/reference")).status).toBe(200);
  expect((await send("/docs")).status).toBe(404);
});
