import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { bearerAuth, Reply } from "zornica";
import { timeout } from "zornica/middleware";
import { testApi } from "../support/server.js";

test("a handler does not start once its request has been answered with a timeout", async () => {
  let admit;
  const verify = () => new Promise((resolve) => (admit = resolve));
  const { api, send, errors } = testApi({
    use: [timeout({ ms: 1 })],
    auth: { schemes: { bearer: bearerAuth({ verify }) } },
  });
  let deleted = false;
  api.delete("/thing", { security: true }, () => {
    deleted = true;
  });

  expect((await send("/thing", { method: "DELETE", headers: { authorization: "Bearer slow" } })).status).toBe(503);
  admit({ name: "late" });
  await setImmediate();
  expect([deleted, errors]).toEqual([false, []]);
});

test("a stream that middleware sends in place of a timeout's problem arrives whole", async () => {
  const page = async (_, next) => new Reply((await next()).status, new Blob(["Back soon"]).stream());
  const { api, send, errors } = testApi({ use: [page, timeout({ ms: 1 })] });
  api.get("/slow", {}, () => new Promise(() => {}));

  const response = await send("/slow");
  expect([response.status, await response.text(), errors]).toEqual([503, "Back soon", []]);
});
