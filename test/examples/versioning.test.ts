import { expect, test } from "vitest";
import { expectValidDocument } from "../support/documents.js";
import { startExample } from "../support/examples.js";

test("serves and documents both versions", async () => {
  const url = await startExample("versioning");
  const get = async (path) => (await fetch(url + path)).json();

  for (const [path, headers] of [
    ["/v1/people", {}],
    ["/people?version=1", {}],
    ["/people", { "api-version": "1" }],
    ["/people", { accept: "application/vnd.people.v1+json" }],
  ]) {
    const response = await fetch(url + path, { headers });
    expect(await response.json()).toEqual([{ id: 1, name: "Ada Lovelace" }]);
    expect(response.headers.get("deprecation")).toBe("@1767225600");
  }
  expect(await get("/people")).toEqual([{ id: 1, givenName: "Ada", familyName: "Lovelace" }]);
  expect([await get("/status"), await get("/v1/status")]).toEqual([{ version: "2" }, { version: "1" }]);
  expect(await get("/v3/people")).toMatchObject({ status: 400 });

  for (const [version, field] of Object.entries({ 1: "name", 2: "givenName" })) {
    const document = await get(`/openapi.json?version=${version}`);
    await expectValidDocument(document);
    expect(document.components.schemas.Person.required).toContain(field);
  }
});
