import { expect, test } from "vitest";
import { z } from "zod";
import { requestId } from "zornica/middleware";
import { testApi } from "../../support/server.js";

const UUID_V7 = /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

function echo(options?) {
  const made = testApi({ use: [requestId(options)] });
  made.api.get("/", { output: z.string() }, (_, ctx) => ctx.state.requestId);
  const idFor = async (id) => (await made.send("/", { headers: { "x-request-id": id } })).json();
  return { ...made, idFor };
}

test("ids are distinct version 7 UUIDs that hold the time, in the state and the header alike", async () => {
  const { send } = echo();
  const before = Date.now();
  const ids = [];
  for (let count = 0; count < 600; count++) {
    const response = await send("/");
    ids.push(await response.json());
    expect(response.headers.get("x-request-id")).toBe(ids.at(-1));
  }
  expect(ids.filter((id) => !UUID_V7.test(id))).toEqual([]);
  expect(new Set(ids.map((id) => id.slice(14))).size).toBe(600);
  const time = Number.parseInt(ids[0].replace("-", "").slice(0, 12), 16);
  expect([time >= before, time <= Date.now()]).toEqual([true, true]);
});

test("a problem has an id too", async () => {
  expect((await echo().send("/missing")).headers.get("x-request-id")).toMatch(UUID_V7);
});

test.each(["01ARZ3NDEKTSV4RRFFQ69G5FAV", "Root=1-67891233-abcdef012345678912345678", "a".repeat(128)])(
  "the incoming id %s is kept",
  async (id) => expect(await echo().idFor(id)).toBe(id),
);

test.each(["", "a b", '"quoted"', "<b>", "é", "a, b", "a".repeat(129)])("the incoming id %j is replaced", async (id) =>
  expect(await echo().idFor(id)).toMatch(UUID_V7),
);

test("trustIncoming refuses all ids, or narrows them", async () => {
  expect(await echo({ trustIncoming: false }).idFor("abc")).toMatch(UUID_V7);
  const { idFor } = echo({ trustIncoming: (id) => id.startsWith("lb-") });
  expect(await idFor("lb-1")).toBe("lb-1");
  expect(await idFor("other")).toMatch(UUID_V7);
  expect(await idFor("lb- 1")).toMatch(UUID_V7);
});

test("a header and a generator of one's own", async () => {
  const { send } = echo({ header: "Correlation-Id", generate: () => "mine" });
  expect((await send("/")).headers.get("correlation-id")).toBe("mine");
  expect(await (await send("/", { headers: { "correlation-id": "theirs" } })).json()).toBe("theirs");
});

test("a generator that gives no text is the server's fault", async () => {
  const { send, errors } = echo({ generate: async () => "late" });
  expect((await send("/")).status).toBe(500);
  expect(errors[0].message).toBe("requestId: generate must return a string.");
});

test("a mounted API keeps the id that the outer one gave", async () => {
  const { api, send } = testApi({ use: [requestId({ generate: () => "outer" })] });
  api.mount("/inner", echo().api);
  expect(await (await send("/inner")).json()).toBe("outer");
});
