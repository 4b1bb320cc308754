import { expect, test } from "vitest";
import { z } from "zod";
import { bearerAuth, ndjson } from "zornica";
import { testApi } from "../support/server.js";
import { running } from "./hosts.js";

export function postJson(body, headers = {}) {
  return { method: "POST", body, headers: { "content-type": "application/json", ...headers } };
}

/**
 * How an API lives beside the routes and middleware of its host. `start(api)` serves an app with, in this order:
 * - middleware that sets `x-host: 1`, `cache-control: host`, `vary: Origin` and the cookie `host=1`, and a user "ada";
 * - a guard that answers 403 under `/api/admin`;
 * - the API, under `/api`;
 * - `PUT /api/users/:id`, `GET /api/native` and `POST /api/native`, which answer "native" or echo their JSON;
 * - a 404 handler that answers "host 404".
 */
export function besideTheHost(start, userOf) {
  function setUp() {
    const { api } = testApi({ auth: { schemes: { bearer: bearerAuth({ verify: () => undefined }) } } });
    const output = z.unknown();
    const decorate = (ctx) => {
      ctx.setCookie("api", "2");
      ctx.setHeader("cache-control", "api");
    };
    api.get("/users/{id}", { output, where: { id: /^\d+$/ } }, (_, ctx) => {
      decorate(ctx);
      return [userOf(ctx.raw), ctx.clientIp];
    });
    api.get("/lines", { output: ndjson(z.int()) }, (_, ctx) => {
      decorate(ctx);
      return [1];
    });
    api.get("/private", { security: true }, () => {});
    api.get("/admin/keys", { output }, () => "secret");
    return { api, url: running(start(api)) };
  }
  const ask = async (url, path, init?) => {
    const response = await fetch((await url) + path, init);
    return [response.status, await response.text()];
  };

  test("the host's context and the peer are reachable", async () => {
    expect(await ask(setUp().url, "/api/users/1")).toEqual([200, '["ada","127.0.0.1"]']);
  });

  test.for(["/api/users/1", "/api/lines"])("the host's headers and those of %s are merged", async (path) => {
    const { headers } = await fetch((await setUp().url) + path);
    expect([headers.get("x-host"), headers.get("cache-control")]).toEqual(["1", "api"]);
    expect(
      headers
        .getSetCookie()
        .map((line) => line.split(";")[0])
        .sort(),
    ).toEqual(["api=2", "host=1"]);
    expect(headers.get("vary").split(", ").sort()).toEqual(path === "/api/lines" ? ["Origin"] : ["Accept", "Origin"]);
  });

  test("problems keep the host's headers", async () => {
    const url = await setUp().url;
    for (const [method, status] of Object.entries({ GET: 401, POST: 405, OPTIONS: 204 })) {
      const response = await fetch(`${url}/api/private`, { method });
      expect([response.status, response.headers.get("x-host")]).toEqual([status, "1"]);
    }
  });

  test("the host's routes and its 404 keep working", async () => {
    const { url } = setUp();
    expect(await ask(url, "/api/native")).toEqual([200, "native"]);
    expect(await ask(url, "/api/native", postJson('{ "a": 1 }'))).toEqual([200, '{"a":1}']);
    for (const path of ["/nothing", "/api/nothing", "/api/users/no-number"]) {
      expect(await ask(url, path)).toEqual([404, "host 404"]);
    }
  });

  test("the host's route for another method of the API's path wins over the 405", async () => {
    const { url } = setUp();
    expect(await ask(url, "/api/users/1", { method: "PUT" })).toEqual([200, "native"]);
    expect(await ask(url, "/api/users/1", { method: "DELETE" })).toEqual([405, expect.stringContaining("allows GET")]);
  });

  test("no spelling of a path gets past the host's guard", async () => {
    const { url } = setUp();
    expect(await ask(url, "/api/admin/keys")).toEqual([403, "guard"]);
    for (const path of ["/api/%61dmin/keys", "/%61pi/admin/keys", "/api/ADMIN/keys", "/api//admin/keys"]) {
      expect((await ask(url, path))[0], path).toBeOneOf([403, 404]);
    }
  });

  test("an operation that is added after mounting throws", async () => {
    const { api, url } = setUp();
    await url;
    expect(() => api.get("/late", {}, () => {})).toThrow("already mounted");
  });
}

/** An API to put inside a router of the host, and the check that it knows where that is. */
export function nestedApi() {
  const { api } = testApi();
  api.get("/where/{id}", { output: z.unknown() }, ({ path }, ctx) => [path.id, ctx.baseUrl]);
  const check = async (url, base) => {
    expect(await (await fetch(`${url}${base}/where/7?a=/b`)).json()).toEqual(["7", url + base]);
    expect((await fetch(`${url}${base}/where/7`, { method: "PUT" })).status).toBe(405);
    expect((await fetch(`${url}${base.replace(/\w/, "X")}/where/7`, { method: "PUT" })).status).toBe(404);
    expect((await (await fetch(`${url}${base}/openapi.json`)).json()).servers).toEqual([{ url: base }]);
  };
  return { api, check };
}
