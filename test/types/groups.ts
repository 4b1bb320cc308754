// Compiled by types.test.ts under TypeScript 5 and 7. It is never run.
import { expectTypeOf } from "vitest";
import { z } from "zod";
import {
  type Api,
  apiKeyAuth,
  bearerAuth,
  type Context,
  createApi,
  type Group,
  type Middleware,
  middleware,
  provide,
  transformer,
} from "zornica";
import { serve } from "zornica/node";

type User = { name: string; roles: string[] };
type Robot = { serial: number };
declare const findUser: (token: string) => Promise<User | undefined>;

const stamped = middleware<{ startedAt: number }>((ctx, next) => {
  ctx.state.startedAt = Date.now();
  return next();
});
const plain: Middleware = (_, next) => next();

const api = createApi({
  title: "Groups",
  version: "1",
  use: [stamped, plain, async (_ctx, next) => await next()],
  transform: [transformer((data) => ({ data }), { schema: (body) => z.object({ data: body }) })],
  auth: {
    schemes: { bearer: bearerAuth({ verify: (token, _ctx) => findUser(token) }) },
    authorize: (principal, { resource }) => {
      expectTypeOf(principal).toEqualTypeOf<User>();
      return resource === principal.name;
    },
  },
});
serve(api);
export const anyApi: Api = api;
createApi({ title: "Parent", version: "1" }).mount("/child", api, { use: [(_, next) => next()] });

// The principal is there exactly where it is required.
api.get("/open", {}, (_, ctx) => {
  expectTypeOf(ctx.principal).toEqualTypeOf<User | undefined>();
  expectTypeOf(ctx.state.startedAt).toBeNumber();
  // @ts-expect-error nothing provides it
  ctx.state.tenant;
});
api.get("/any", { security: true }, (_, ctx) => void expectTypeOf(ctx.principal).toEqualTypeOf<User>());
api.get("/maybe", { security: { optional: true } }, (_, ctx) => {
  expectTypeOf(ctx.principal).toEqualTypeOf<User | undefined>();
});
api.get(
  "/orgs/{org}",
  { security: { resource: ({ path }) => path.org.toFixed() }, input: { path: z.object({ org: z.int() }) } },
  (_, ctx) => void expectTypeOf(ctx.principal).toEqualTypeOf<User>(),
);
// @ts-expect-error there is no such requirement
api.get("/typo", { security: { roles: ["a"], permission: ["b"] } }, () => {});
// @ts-expect-error a requirement cannot be lifted
api.get("/lifted", { security: false }, () => {});

const two = createApi({
  title: "Two",
  version: "1",
  security: true,
  auth: {
    schemes: {
      bearer: bearerAuth({ verify: findUser }),
      key: apiKeyAuth({ in: "header", name: "x-key", verify: (key) => key === "k" && { serial: 1 } }),
    },
  },
});
two.get("/", {}, (_, ctx) => void expectTypeOf(ctx.principal).toEqualTypeOf<User | Robot>());

// Providers add typed state, and may need what came before.
const loadTenant = (ctx: Context<object, User>) => ({ tenant: ctx.principal.name });
const loadPlan = async (ctx: Context<{ tenant: string }>) => ({ plan: ctx.state.tenant.length });
const admin = api.group("/admin/{region}", {
  use: [provide(loadTenant), provide(loadPlan, { errors: [402] })],
  security: { roles: ["admin"], resource: ({ path }) => `regions/${path.region}` },
  where: { region: ["eu", "us"] },
});
const getOrg = admin.get("/orgs/{org}", { input: { path: z.object({ org: z.int() }) } }, ({ path }, ctx) => {
  expectTypeOf(path).toEqualTypeOf<{ org: number; region: string }>();
  expectTypeOf(ctx.principal).toEqualTypeOf<User>();
  expectTypeOf(ctx.state.plan).toBeNumber();
});
expectTypeOf(getOrg.path).toEqualTypeOf<"/admin/{region}/orgs/{org}">();
admin.get("/", { use: [provide((ctx) => ({ label: ctx.state.tenant + ctx.principal.name }))] }, (_, ctx) => {
  expectTypeOf(ctx.state.label).toBeString();
});
// The compiler types a call in `use` before it reads the `security` beside it, so such a provider states its need.
api.group("/own", { security: true, use: [provide((ctx: Context<object, User>) => ({ owner: ctx.principal.name }))] });
// The hook sees what its own level requires and provides.
api.get(
  "/own",
  {
    security: true,
    use: [provide(loadTenant)],
    validate: (_, ctx) => {
      expectTypeOf(ctx.principal).toEqualTypeOf<User>();
      expectTypeOf(ctx.state.tenant).toBeString();
      return [];
    },
  },
  (_, ctx) => void expectTypeOf(ctx.state.tenant).toBeString(),
);
api.get(
  "/own",
  {
    use: [provide((ctx) => ({ owner: ctx.principal?.name }))],
    validate: (_, ctx) => void expectTypeOf(ctx.state.owner).toEqualTypeOf<string | undefined>(),
  },
  (_, ctx) => void expectTypeOf(ctx.principal).toEqualTypeOf<User | undefined>(),
);
// @ts-expect-error the provider needs a principal, and the group does not require one
api.group("/a", { use: [provide(loadTenant)] });
// @ts-expect-error the provider needs the tenant, which comes after it
api.group("/b", { security: true, use: [provide(loadPlan), provide(loadTenant)] });
// @ts-expect-error a group has no use()
admin.use;

expectTypeOf(api.group(["/new", "/old"]).get("/x", {}, () => {}).path).toEqualTypeOf<"/new/x" | "/old/x">();
expectTypeOf(api.group("/users").get("/", {}, () => {}).path).toEqualTypeOf<"/users">();

// A function in another file takes any group that has what it needs.
function addReports(group: Group<{ tenant: string }, User>) {
  return group.get("/reports/{id}", { output: z.string() }, ({ path }, ctx) => {
    expectTypeOf(path).toEqualTypeOf<{ id: string }>();
    return ctx.state.tenant + ctx.principal.name;
  });
}
addReports(admin);
// @ts-expect-error the API has no tenant
addReports(api.group("/c", { security: true }));
// @ts-expect-error this group lets anonymous callers in
addReports(api.group("/d", { use: [provide(() => ({ tenant: "" }))] }));

function addHealth(group: Group) {
  group.get("/health", {}, () => {});
}
addHealth(api);
addHealth(admin);
