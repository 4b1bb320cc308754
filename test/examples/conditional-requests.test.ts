import { expect, test } from "vitest";
import { startExample } from "../support/examples.js";

test("the conditional-requests example revalidates reads and loses no update", async () => {
  const note = `${await startExample("conditional-requests")}/notes/plan`;
  const put = (text, conditions) =>
    fetch(note, {
      method: "PUT",
      headers: { "content-type": "application/json", ...conditions },
      body: JSON.stringify({ text }),
    });

  const created = await put("first", { "if-none-match": "*" });
  const etag = created.headers.get("etag");
  expect(created.status).toBe(201);
  expect((await put("again", { "if-none-match": "*" })).status).toBe(412);
  expect((await put("blind", {})).status).toBe(428);

  const cached = await fetch(note, { headers: { "if-none-match": etag } });
  expect(cached.status).toBe(304);
  expect(Object.fromEntries(cached.headers)).toMatchObject({ etag, vary: "Accept", "cache-control": "no-cache" });

  const rivals = await Promise.all(["a", "b", "c"].map((text) => put(text, { "if-match": etag })));
  expect(rivals.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
  const winner = rivals.find(({ ok }) => ok);
  expect(await (await fetch(note, { headers: { "if-none-match": etag } })).json()).toEqual(await winner.json());

  const remove = (tag) => fetch(note, { method: "DELETE", headers: { "if-match": tag } });
  expect((await remove(etag)).status).toBe(412);
  expect((await remove(winner.headers.get("etag"))).status).toBe(204);
  expect((await put("late", { "if-match": "*" })).status).toBe(412);
});
