import { expect, test } from "vitest";
import { z } from "zod";
import { testApi } from "../support/server.js";

test("a JSON parameter sent by brackets is refused, not dropped", async () => {
  const { api, send } = testApi();
  const query = z.object({ where: z.object({ a: z.string() }).meta({ style: "json" }).optional() });
  api.get("/", { input: { query }, output: query }, (input) => input.query);

  expect(await (await send('/?where={"a":"x"}')).json()).toEqual({ where: { a: "x" } });
  expect((await (await send("/?where[a]=x")).json()).errors).toMatchObject([
    { code: "invalid_format", location: "query.where" },
  ]);
});
