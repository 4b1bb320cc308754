import { bearerAuth, createApi } from "zornica";
import { datedUsers, findUser, nextRequestId, placeOrder, sessions, timingSince, users } from "./domain.js";
import { listenZornica } from "./listen.js";
import { DatedUsers, Order, Receipt, typedLookup, User, Users } from "./schemas.js";

export const api = createApi({
  title: "Benchmark",
  version: "1.0.0",
  auth: { schemes: { bearer: bearerAuth({ verify: (token) => sessions.get(token) }) } },
});

api.get("/users/{id}", { input: typedLookup, output: User }, ({ path, query }) => findUser(users, path.id, query));
api.get("/users", { output: Users }, () => users);
api.post("/orders", { input: { body: Order }, output: Receipt }, ({ body }) => placeOrder(body));
api.get("/dated-users", { output: DatedUsers }, () => datedUsers);

function requestId(ctx, next) {
  ctx.setHeader("x-request-id", nextRequestId());
  return next();
}

async function timing(_ctx, next) {
  const start = performance.now();
  const reply = await next();
  reply.headers.set("server-timing", timingSince(start));
  return reply;
}

function tenant(ctx, next) {
  ctx.state.tenant = ctx.header("x-tenant") ?? "public";
  return next();
}

const admin = api.group("/admin", { use: [requestId, timing, tenant], security: { roles: ["admin"] } });
admin.get("/users/{id}", { input: typedLookup, output: User }, ({ path, query }, ctx) => {
  ctx.setHeader("x-tenant", ctx.state.tenant);
  return findUser(users, path.id, query);
});

export const listen = () => listenZornica(api);
