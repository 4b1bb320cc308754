// A server for bodies far larger than the workloads'. Only `limits.bodyBytes` departs from the defaults.
import { z } from "zod";
import { binary, createApi, formParts, ndjson } from "zornica";
import { placeOrder } from "../servers/domain.js";
import { listenZornica } from "../servers/listen.js";
import { Item, Order, Receipt } from "../servers/schemas.js";

const api = createApi({ title: "Bodies", version: "1.0.0", limits: { bodyBytes: 2 ** 31 } });
const path = z.object({ count: z.int() });

async function sum(iterable, sizeOf) {
  let total = 0;
  for await (const member of iterable) total += await sizeOf(member);
  return total;
}
const bytesIn = (chunks) => sum(chunks, (chunk) => chunk.length);
const takes = (route, body, count) =>
  api.post(route, { input: { body }, output: z.int() }, (input) => count(input.body));

api.post("/orders", { input: { body: Order }, output: Receipt }, ({ body }) => placeOrder(body));
takes("/bytes", binary("application/octet-stream", { stream: true }), bytesIn);
takes("/parts", formParts(), (parts) => sum(parts, bytesIn));
takes("/items", ndjson(Item), (items) => sum(items, () => 1));

// Each chunk is new and written to, so that one held back would show as resident memory.
api.get("/bytes/{count}", { input: { path }, output: binary() }, async function* ({ path }) {
  for (let left = path.count; left > 0; left -= 65_536) yield new Uint8Array(Math.min(left, 65_536)).fill(1);
});
api.get("/items/{count}", { input: { path }, output: ndjson(Item) }, async function* ({ path }) {
  for (let index = 0; index < path.count; index++) yield { sku: "ABC-1234", quantity: 1, price: index };
});

export const listen = () => listenZornica(api);
