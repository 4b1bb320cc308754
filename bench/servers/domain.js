// The data and the work behind the handlers, the same for every server.
export const ROLES = ["member", "editor", "admin"];
export const CURRENCIES = ["EUR", "USD", "GBP"];
export const SKU = /^[A-Z]{3}-\d{4}$/;

const usersWith = (toJoined) =>
  Array.from({ length: 100 }, (_, index) => ({
    id: index + 1,
    name: `User number ${index + 1}`,
    email: `user${index + 1}@example.com`,
    role: ROLES[index % 3],
    active: index % 2 === 0,
    tags: ["alpha", "beta"],
    joined: toJoined(new Date(Date.UTC(2024, 0, index + 1))),
    passwordHash: `secret-${index}`,
  }));

export const withoutSecret = ({ passwordHash: _, ...user }) => user;

export const users = usersWith((date) => date.toISOString());
export const datedUsers = usersWith((date) => date);
export const publicUsers = users.map(withoutSecret);

/** The result depends on every parameter, so a right answer shows that all were decoded. */
export function findUser(rows, id, { maxTags, upperCase }) {
  const user = rows[(id - 1) % rows.length];
  return { ...user, name: upperCase ? user.name.toUpperCase() : user.name, tags: user.tags.slice(0, maxTags) };
}

export function placeOrder({ items }) {
  let total = 0;
  for (const { quantity, price } of items) total += quantity * price;
  return { id: "order-1", items: items.length, total };
}

export const sessions = new Map([
  ["admin-token", { id: 1, roles: ["admin"] }],
  ["member-token", { id: 2, roles: ["member"] }],
]);

let requests = 0;
export const nextRequestId = () => `request-${++requests}`;
export const timingSince = (start) => `app;dur=${Math.round(performance.now() - start)}`;
