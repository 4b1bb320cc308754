import { expect, test } from "vitest";
import { z } from "zod";
import { echo } from "../routing/support.js";
import { testApi } from "../support/server.js";

test("escapes values and fixed text", () => {
  const { api } = testApi();
  const query = z.object({ tag: z.array(z.string()), at: z.date() }).partial();
  const operation = api.get("/café/100%25/{name}/{*rest}", { input: { query } }, () => {});
  expect(
    operation.url({ path: { name: "a/b?#%", rest: "c d/e" }, query: { tag: ["x&y", "+"], at: new Date(0) } }),
  ).toBe("/caf%C3%A9/100%25/a%2Fb%3F%23%25/c%20d/e?tag=x%26y&tag=%2B&at=1970-01-01T00%3A00%3A00.000Z");
});

test.each([undefined, { path: z.object({ rest: z.string() }) }])(
  "an empty wildcard round-trips (%#)",
  async (input) => {
    const { api, send } = testApi();
    const url = api.get("/files/{*rest}", { input, ...echo.spec }, echo).url({ path: { rest: "" } });
    expect(url).toBe("/files/");
    expect((await (await send(url)).json()).path).toEqual({ rest: "" });
  },
);

test.each([
  ["/{id}", {}, "needs path.id"],
  ["/{constructor}", {}, "needs path.constructor"],
  ["/{id}", { id: null }, "needs path.id"],
  ["/{id}", { id: {} }, "needs path.id"],
  ["/{id}", { id: "\ud800" }, "needs path.id, as well-formed text"],
  ["/{id}", { id: "" }, "cannot write path.id"],
  ["/{id}", { id: ".." }, "cannot write path.id"],
  ["/{id}", { id: "docs" }, "they lead to GET /docs"],
  ["/{a}-{b}", { a: "x", b: "y-z" }, "cannot write path.a and path.b"],
  ["/f/{*rest}", { rest: "a/../b" }, "cannot write path.rest"],
  ["/{*rest}", { rest: "/elsewhere.test" }, "cannot start a path with an empty segment"],
])("%s refuses %j", (template, path, message) => {
  const operation = testApi().api.get(template, {}, () => {});
  expect(() => operation.url({ path })).toThrow(message);
});

test("refuses what fails a constraint, belongs to another route, or is not declared", () => {
  const { api } = testApi();
  const byName = api.get("/users/{name}", { where: { name: /\w+/ } }, () => {});
  api.get("/users/{id}", { where: { id: "int" }, operationId: "byId" }, () => {});
  expect(() => byName.url({ path: { name: "a b" } })).toThrow("GET /users/{name}: url() cannot write path.name");
  expect(() => byName.url({ path: { name: "7" } })).toThrow("they lead to GET /users/{id} (byId).");
  expect(() => byName.url({ path: { name: "a" }, query: { x: 1 } })).toThrow("the operation declares none");
});

test("an operation is found by its id", () => {
  const { api } = testApi();
  const operation = api.group("/orgs/{org}").get("/users/{id}", {}, () => {});
  expect(api.operation("getOrgsByOrgUsersById")).toBe(operation);
  expect(api.operation("constructor")).toBeUndefined();
});
