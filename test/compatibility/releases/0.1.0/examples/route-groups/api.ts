import { z } from "zod";
import { createApi, middleware, problem, provide, transformer } from "zornica";
import { billing } from "./billing.js";
import { addProjects, tenants } from "./projects.js";

const timing = middleware(
  async (_ctx, next) => {
    const start = performance.now();
    const reply = await next();
    reply.headers.set("server-timing", `app;dur=${(performance.now() - start).toFixed(1)}`);
    return reply;
  },
  { name: "timing" },
);

const loadTenant = provide(
  (ctx) => {
    const tenant = tenants.get(ctx.header("x-tenant") ?? "acme");
    if (!tenant) throw problem(404, "No such tenant");
    return { tenant };
  },
  { name: "loadTenant", errors: [404] },
);

const envelope = transformer((data) => ({ data }), { schema: (body) => z.object({ data: body }) });

export const api = createApi({
  title: "Projects",
  version: "1.0.0",
  openapi: {
    info: { description: "Groups, middleware and a mounted API. `X-Tenant` is `acme` (default) or `globex`." },
  },
  use: [timing],
});

// Every operation of this group has a tenant, answers in an envelope, and is also served under its old name.
addProjects(
  api.group(["/projects", "/boards"], {
    tags: ["Projects"],
    use: [loadTenant],
    transform: [envelope],
    modify: (draft) => ({ ...draft, spec: { ...draft.spec, deprecated: draft.path.startsWith("/boards") } }),
  }),
);

api.mount("/billing", billing, {
  operationIdPrefix: "billing",
  tags: ["Billing"],
  notFound: () => problem(404, "Billing has no such path"),
});
