import { z } from "zod";
import { type Group, problem } from "zornica";

const Project = z.object({ id: z.int(), slug: z.string() }).meta({ id: "Project" });

interface Tenant {
  readonly projects: z.output<typeof Project>[];
}

export const tenants = new Map<string, Tenant>([
  ["acme", { projects: [{ id: 1, slug: "rocket" }] }],
  ["globex", { projects: [] }],
]);

function found<Value>(value: Value | undefined): Value {
  if (value === undefined) throw problem(404, "No such project");
  return value;
}

/** Takes any group that provides a tenant; one that does not fails to compile. */
export function addProjects(group: Group<{ tenant: Tenant }>) {
  group.get("/", { operationId: "listProjects", output: z.array(Project) }, (_, ctx) => ctx.state.tenant.projects);

  // A number goes to this route, and anything else to the next.
  group.get(
    "/{id}",
    {
      operationId: "getProject",
      where: { id: "int" },
      input: { path: z.object({ id: z.int() }) },
      output: Project,
    },
    ({ path }, ctx) => found(ctx.state.tenant.projects.find(({ id }) => id === path.id)),
  );
  group.get("/{slug}", { operationId: "getProjectBySlug", output: Project }, ({ path }, ctx) =>
    found(ctx.state.tenant.projects.find(({ slug }) => slug === path.slug)),
  );

  group.post(
    "/",
    {
      operationId: "createProject",
      input: { body: z.object({ slug: z.string().regex(/^[a-z][a-z\d-]*$/) }) },
      validate: ({ body }, ctx) =>
        ctx.state.tenant.projects.some(({ slug }) => slug === body.slug)
          ? [{ code: "taken", message: "Another project has this slug", location: "body.slug" }]
          : [],
      output: { status: 201, body: Project },
    },
    ({ body }, ctx) => {
      const { projects } = ctx.state.tenant;
      const project = { ...body, id: projects.length + 1 };
      projects.push(project);
      return { body: project };
    },
  );
}
