import { expect, test } from "vitest";
import { expectValidDocument } from "../support/documents.js";
import { startExample } from "../support/examples.js";

test("serves projects by tenant under two prefixes, and the mounted billing API", async () => {
  const url = await startExample("route-groups");
  const get = async (path, headers?) => (await fetch(url + path, { headers })).json();
  const create = (slug) =>
    fetch(`${url}/projects`, {
      method: "POST",
      body: JSON.stringify({ slug }),
      headers: { "content-type": "application/json" },
    });

  for (const path of ["/projects/1", "/projects/rocket", "/boards/1"]) {
    expect(await get(path)).toEqual({ data: { id: 1, slug: "rocket" } });
  }
  expect(await get("/projects", { "x-tenant": "globex" })).toEqual({ data: [] });
  expect(await get("/projects", { "x-tenant": "other" })).toMatchObject({ status: 404, detail: "No such tenant" });
  expect((await create("anvil")).status).toBe(201);
  expect(await (await create("anvil")).json()).toMatchObject({ status: 422, errors: [{ code: "taken" }] });
  expect((await fetch(`${url}/billing/invoices`)).headers.get("server-timing")).toMatch(/^app;dur=/);
  expect(await get("/billing/other")).toMatchObject({ detail: "Billing has no such path" });

  const document = await get("/openapi.json");
  await expectValidDocument(document);
  expect(document.paths["/boards"].get).toMatchObject({ operationId: "listProjectsBoards", deprecated: true });
  expect(document.paths["/billing/invoices"].get.operationId).toBe("billingGetInvoices");
});
