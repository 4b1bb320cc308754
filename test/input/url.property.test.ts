import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { echo } from "../routing/support.js";
import { seeded } from "../support/property.js";
import { testApi } from "../support/server.js";

const text = fc.oneof(
  fc.string({ unit: "grapheme", minLength: 1 }),
  fc.string({ unit: fc.constantFrom(..."/%25F.-?#&=+ \\é"), maxLength: 6 }),
  fc.constantFrom("me", "v1", "v9", "docs", "..", "%2F"),
);

test.each([
  ["no versions", undefined],
  ["versions in the path", { versions: ["1", "2"], default: "2", path: "/v{version}" }],
  ["versions in the query", { versions: ["1", "2"], default: "2", query: "v" }],
])("with %s, a URL reaches its operation with its values, or is refused", async (_, versioning) => {
  const { api, send } = testApi({ versioning });
  const spec = { input: { query: z.object({ q: z.string() }) }, ...echo.spec };
  const declared = { ...spec, input: { ...spec.input, path: z.object({ a: z.string(), b: z.string() }) } };
  const group = api.group("", versioning && { version: "1" });
  api.get("/{a}/{b}", spec, echo);
  api.get("/{a}/me", spec, echo);
  group.group(["/g/{a}", "/h/{a}"]).get("/é/{*b}", spec, echo);
  group.get("/declared/{a}/{*b}", declared, echo);
  group.get("/split/x/{a}.{b}", declared, echo);
  const child = testApi().api;
  child.get("/x/y/{b}:go", spec, echo);
  api.mount("/t/{a}", child);

  let reached = 0;
  const operations = fc.constantFrom(...api.operations.filter(({ path }) => path !== "/{a}/me"));
  await fc.assert(
    fc.asyncProperty(operations, text, text, text, async (operation, a, b, q) => {
      let url;
      try {
        url = operation.url({ path: { a, b }, query: { q } });
      } catch {
        // Only empty text, dots and the names of other routes can be impossible to write.
        expect([a, b].some((value) => /^$|\.|^me$/.test(value))).toBe(true);
        return;
      }
      expect(await (await send(url)).json()).toEqual({ id: operation.id, path: { a, b }, query: { q } });
      reached++;
    }),
    seeded(600),
  );
  expect(reached).toBeGreaterThan(300);
});
