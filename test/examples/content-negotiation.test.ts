import { decode, encode } from "cborg";
import { expect, test } from "vitest";
import { startExample } from "../support/examples.js";

test("the content-negotiation example speaks each format and language", async () => {
  const url = await startExample("content-negotiation");
  const get = (accept) => fetch(`${url}/reading`, { headers: { accept } });
  const reading = { station: "Ботев", celsius: 1.5, at: "2026-03-01T00:00:00.000Z" };

  const headers = { "content-type": "application/cbor", accept: "application/yaml" };
  const put = await fetch(`${url}/reading`, { method: "PUT", headers, body: encode(reading) });
  expect(await put.text()).toMatch(/^station: Ботев\ncelsius: 1.5\n/);

  expect(await (await get("*/*")).json()).toEqual(reading);
  expect(decode(new Uint8Array(await (await get("application/cbor")).arrayBuffer()))).toEqual(reading);
  expect(await (await get("text/*")).text()).toMatch(/^station = "Ботев"\n/);
  expect((await get("image/png")).status).toBe(406);

  const summary = await fetch(`${url}/summary`, { headers: { "accept-language": "bg-BG, en;q=0.5" } });
  expect(await summary.json()).toEqual({ text: "Затопляне" });
  expect(summary.headers.get("vary")).toBe("Accept, Accept-Language");
});
