import { describe, expect, test } from "vitest";
import { z } from "zod";
import { bearerAuth } from "zornica";
import { echo } from "../routing/support.js";
import { expectValidDocument } from "../support/documents.js";
import { testApi } from "../support/server.js";

const auth = { schemes: { bearer: bearerAuth({ verify: (role) => ({ roles: [role] }) }) } };
const listed = (api) => api.operations.map(({ method, path, id }) => `${method} ${path} ${id}`);

test("nested groups add up, and siblings share nothing", async () => {
  const { api, send } = testApi({ auth });
  const org = api.group("/orgs/{org}/", { tags: ["Org"], errors: [404], where: { org: "int" } });
  const admin = org.group("/admin", { tags: ["Admin"], errors: [409], security: true, limits: { bodyBytes: 4 } });
  const body = { input: { body: z.string() } };
  admin.post("/", body, () => {});
  org.group("/notes").post("/{id}", { ...body, ...echo.spec }, echo);

  const headers = { "content-type": "application/json" };
  const init = { method: "POST", body: '"long"', headers };
  expect((await (await send("/orgs/1/notes/x", init)).json()).path).toEqual({ org: "1", id: "x" });
  expect((await send("/orgs/one/notes/x", init)).status).toBe(404);
  expect((await send("/orgs/1/admin", { ...init, headers: { ...headers, authorization: "Bearer x" } })).status).toBe(
    413,
  );

  const { document } = api.openapi();
  await expectValidDocument(document);
  const summary = ({ post }) => [post.tags, [401, 404, 409].filter((status) => status in post.responses)];
  expect(summary(document.paths["/orgs/{org}/admin"])).toEqual([
    ["Org", "Admin"],
    [401, 404, 409],
  ]);
  expect(summary(document.paths["/orgs/{org}/notes/{id}"])).toEqual([["Org"], [404]]);
});

test("a group is frozen, and later changes to its options do not reach it", async () => {
  const { api, send } = testApi({ auth });
  const options = { security: { roles: ["admin"] }, where: { area: ["eu"] }, tags: ["A"], use: [] };
  const group = api.group("/{area}", options);
  options.security.roles.push("guest");
  options.where.area.push("us");
  options.tags.push("B");
  options.use.push(() => new Response("open"));

  expect(Object.isFrozen(group)).toBe(true);
  expect(group.get("/x", {}, () => {}).tags).toEqual(["A"]);
  expect((await send("/eu/x", { headers: { authorization: "Bearer guest" } })).status).toBe(403);
  expect((await send("/us/x")).status).toBe(404);
});

test("several prefixes register and document each operation under each", async () => {
  const { api, send } = testApi();
  const first = api
    .group(["/new", "/old"])
    .group(["/users", "/"])
    .get("/{id}", { operationId: "find" }, () => {});
  expect(listed(api)).toEqual([
    "GET /new/users/{id} find",
    "GET /new/{id} findRoot",
    "GET /old/users/{id} findOld",
    "GET /old/{id} findOldRoot",
  ]);
  expect(first.url({ path: { id: 1 } })).toBe("/new/users/1");
  expect((await send("/old/1")).status).toBe(204);
  expect(Object.keys(api.openapi().document.paths)).toHaveLength(4);
});

test.each([
  ["", undefined, "/", "getRoot"],
  ["/files", undefined, "/{name}.json", "getFilesByNameJson"],
  ["/admin", "admin", "/users", "adminGetUsers"],
  ["/admin", "admin", "/admin", "adminGetAdmin"],
  ["/back-office", "backOffice.", "/users", "backOffice.getUsers"],
  ["/internal", "admin", "/users", "adminGetInternalUsers"],
  [["/admin", ""], "admin", "/users", "adminGetAdminUsers adminGetUsers"],
])("under %j with the id prefix %s, %s is %s", (prefix, operationIdPrefix, path, ids) => {
  const { api } = testApi();
  api.group(prefix, { operationIdPrefix }).get(path, {}, () => {});
  expect(api.operations.map(({ id }) => id).join(" ")).toBe(ids);
});

describe("modify", () => {
  test("changes, drops and fans out, the innermost first", async () => {
    const { api, send } = testApi();
    const outer = api.group("", { modify: (draft) => ({ ...draft, spec: { ...draft.spec, summary: draft.path } }) });
    const inner = outer.group("/a", {
      modify: (draft) => (draft.method === "DELETE" ? null : [draft, { ...draft, path: `/old${draft.path}` }]),
    });
    inner.get("/x", {}, () => {});
    const dropped = inner.delete("/x", {}, () => {});

    expect(listed(api)).toEqual(["GET /a/x getAX", "GET /old/a/x getOldAX"]);
    expect(api.openapi().document.paths["/old/a/x"].get.summary).toBe("/old/a/x");
    expect((await send(dropped.url(), { method: "DELETE" })).status).toBe(405);
  });

  test("can add a requirement, which is enforced, but cannot lift the group's", async () => {
    const { api, send } = testApi({ auth });
    const add = (draft) => ({ ...draft, spec: { ...draft.spec, security: true } });
    api.group("/a", { modify: add }).get("/", {}, () => {});
    api.group("/b", { security: true, modify: (draft) => ({ ...draft, spec: {}, layers: [] }) }).get("/", {}, () => {});
    expect([(await send("/a")).status, (await send("/b")).status]).toEqual([401, 401]);
  });

  test("an alias under another method asks for the action of the original", async () => {
    const actions = [];
    const { api, send } = testApi({ auth: { ...auth, authorize: (_, { action }) => actions.push(action) > 0 } });
    const group = api.group("", { modify: (draft) => ({ ...draft, method: "POST" }) });
    group.delete("/x", { security: { resource: "x" } }, () => {});
    await send("/x", { method: "POST", headers: { authorization: "Bearer x" } });
    expect(actions).toEqual(["DELETE"]);
  });
});
