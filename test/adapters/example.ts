import { expect } from "vitest";
import { startExample } from "../support/examples.js";
import { postJson } from "./neighbours.js";

/** The three adapter examples differ only in their host. */
export async function checkAdapterExample(name, host) {
  const url = await startExample(name);
  expect(await (await fetch(`${url}/health`)).json()).toEqual({ ok: true });

  const created = await fetch(`${url}/api/users`, postJson('{"name":"Grace","email":"grace@example.com"}'));
  expect([created.status, created.headers.get("x-host")]).toEqual([201, host]);
  const location = created.headers.get("location");
  expect(location).toBe(`${url}/api/users/2`);
  expect(await (await fetch(location)).json()).toMatchObject({ name: "Grace", role: "member" });
  expect((await fetch(location, { method: "DELETE" })).status).toBe(204);
  expect(await (await fetch(location)).json()).toMatchObject({ status: 404, detail: "No such user" });

  expect((await fetch(`${url}/api/users`, postJson("{}"))).status).toBe(422);
  expect((await fetch(`${url}/api/docs`)).status).toBe(200);
}
