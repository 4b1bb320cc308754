import { datedUsers, findUser, placeOrder, publicUsers, withoutSecret } from "../servers/domain.js";
import { post } from "./http.js";

export const orderOf = (count) => ({
  email: "ada.lovelace@example.com",
  currency: "EUR",
  items: Array.from({ length: count }, (_, index) => ({
    sku: `ABC-${1000 + (index % 9000)}`,
    quantity: 1 + (index % 9),
    price: 10.25 + (index % 50),
  })),
});

const order = orderOf(20);
const withItem = (change) => ({ items: order.items.with(7, { ...order.items[7], ...change }) });
const postOrder = (change) => post("/orders", JSON.stringify({ ...order, ...change }));
const asUser = (token) => ({
  path: "/admin/users/42?maxTags=1&upperCase=true",
  headers: { "x-tenant": "acme", ...(token && { authorization: `Bearer ${token}` }) },
});

const user = findUser(publicUsers, 42, { maxTags: 1, upperCase: true });
const answers = (request, body, headers) => ({ request, statuses: [200], body, headers });
const refuses = (request, statuses = [400, 422]) => ({ request, statuses });

/** `timed` is the request under load. `probes` show, before that, that a server does the checking that it should. */
export const WORKLOADS = {
  lookup: {
    timed: answers({ path: "/users/42?maxTags=1&upperCase=true" }, user),
    probes: [
      answers({ path: "/users/7" }, findUser(publicUsers, 7, { maxTags: 2, upperCase: false })),
      ...["abc", "1.5", "7?maxTags=11", "7?upperCase=maybe"].map((rest) => refuses({ path: `/users/${rest}` })),
    ],
  },
  list: { timed: answers({ path: "/users" }, publicUsers), probes: [] },
  create: {
    timed: answers(postOrder(), placeOrder(order)),
    probes: [
      { email: "nobody" },
      { currency: "XXX" },
      { items: [] },
      ...[{ sku: "abc" }, { quantity: 0 }, { quantity: 1.5 }, { price: -1 }].map(withItem),
    ].map((change) => refuses(postOrder(change))),
  },
  reject: { timed: refuses(postOrder({ email: "nobody", currency: "XXX", ...withItem({ quantity: 0 }) })), probes: [] },
  secured: {
    timed: answers(asUser("admin-token"), user, ["x-request-id", "x-tenant", "server-timing"]),
    probes: [refuses(asUser(), [401]), refuses(asUser("wrong"), [401]), refuses(asUser("member-token"), [403])],
  },
  dates: {
    timed: answers({ path: "/dated-users" }, JSON.parse(JSON.stringify(datedUsers.map(withoutSecret)))),
    probes: [],
  },
};

export const CORE_WORKLOADS = ["lookup", "list", "create", "reject"];
