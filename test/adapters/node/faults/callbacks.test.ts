import { describe, expect, test } from "vitest";
import { faultServer } from "./support.js";

const server = faultServer();
const VALUES = ["error", "string", "undefined", "null", "bare", "lookalike"];

async function call(order) {
  const { id, entries } = server.journal();
  const own = order.startsWith("parse");
  const response = await fetch(`${server.url}/callbacks`, {
    method: "POST",
    headers: {
      "x-id": id,
      "x-fail": order,
      authorization: "Bearer token",
      accept: "text/x-own",
      "content-type": own ? "text/x-own" : "application/json",
    },
    body: own ? order : JSON.stringify(order),
  });
  return { status: response.status, body: await response.text(), entries };
}

test("with no fault, the request passes every callback", async () => {
  const { status, body, entries } = await call("none");
  expect([status, body]).toEqual([200, "ok"]);
  await entries().toEqual(["finished 200"]);
});

describe.each(["throws", "rejects"])("a callback that %s anything", (how) => {
  async function expectEach(callback, status, journal) {
    for (const value of VALUES) {
      const answer = await call(`${callback} ${how} ${value}`);
      expect(answer.status, value).toBe(status);
      expect(answer.body).not.toMatch(/secret|server\.ts/);
      await answer.entries().toEqual(journal);
    }
  }

  test.each([
    ...["middleware", "verify", "provide", "refinement", "validate", "resource", "authorize", "handler"],
    ...["codec", "transformer", "serialize", "afterNext", "errorModel", "onError"],
  ])("%s: a 500 that outer middleware sees, reported once", (callback) =>
    expectEach(callback, 500, ["onError", "finished 500"]),
  );

  test("onDiagnostic: it is reported too", () =>
    expectEach(
      "onDiagnostic",
      500,
      how === "throws" ? ["onError", "onError", "finished 500"] : ["onError", "finished 500", "onError"],
    ));

  test("onFinish: the answer stands", () =>
    expectEach("onFinish", 200, how === "throws" ? ["onError", "finished 200"] : ["finished 200", "onError"]));

  test("parse: a throw blames the body, and a promise the server", () =>
    how === "throws"
      ? expectEach("parse", 400, ["finished 400"])
      : expectEach("parse", 500, ["onError", "finished 500"]));

  test("a producer's finally, after the client has left: it is reported", async () => {
    const { id, entries } = server.journal();
    const { socket, received } = server.open("GET /endless/sse", { "x-id": id, "x-fail": `finally ${how} error` });
    await received(/data:/);
    socket.destroy();
    await entries().toEqual(["finished 200", "closed after abort", "onError"]);
  });
});
