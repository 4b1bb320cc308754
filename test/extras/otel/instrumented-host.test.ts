import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";

let results;
beforeAll(async () => {
  const args = ["--import", "tsx", "test/extras/otel/instrumented-host.ts"];
  results = JSON.parse((await promisify(execFile)(process.execPath, args, { timeout: 50_000 })).stdout);
});

const server = (method, route, more = {}) => ({ name: `${method} ${route}`, server: true, route, ...more });

describe.each(["serve", "express", "fastify"])("under %s with the HTTP instrumentation", (host) => {
  test("a request has one server span and one duration sample, both with the route", () => {
    expect(results[host].plain).toEqual({
      spans: [{ name: "query", parent: "GET /users/{id}" }, server("GET", "/users/{id}")],
      samples: ["host /users/{id} x1"],
    });
  });

  test("the handler's span has that parent after a body is read", () => {
    expect(results[host].body.spans).toEqual([{ name: "insert", parent: "POST /users" }, server("POST", "/users")]);
  });

  test("a generator's span has that parent, and its failure marks the host's span", () => {
    expect(results[host].stream).toEqual({
      spans: [{ name: "page", parent: "GET /items" }, server("GET", "/items", { error: "RangeError" })],
      samples: ["host /items x1"],
    });
  });

  test("a request made in process gets its own span and leaves the host's route alone", () => {
    expect(results[host].nested).toEqual({
      spans: [
        { name: "query", parent: "GET /users/{id}" },
        server("GET", "/users/{id}", { parent: "GET /nested" }),
        server("GET", "/nested"),
      ],
      samples: ["host /nested x1", "otel() /users/{id} x1"],
    });
  });

  test("a request made in process does not take a host's span that otel() has not seen", () => {
    const { page, unsampledPage } = results[host];
    expect(page.spans.slice(1)).toEqual([
      server("GET", "/users/{id}", { parent: "GET" }),
      { name: "GET", server: true },
    ]);
    for (const { samples } of [page, unsampledPage]) {
      expect(samples).toEqual(["host undefined x1", "otel() /users/{id} x1"]);
    }
  });

  test("a request that is not sampled is measured once", () => {
    expect(results[host].unsampled).toEqual({ spans: [], samples: ["host /users/{id} x1"] });
  });
});
