import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { api } from "./fixtures/users.js";
import { fixture, scratch, zornica } from "./run.js";

const file = scratch();
const users = fixture("users.ts");
const { document } = api.openapi();

describe("openapi", () => {
  test("prints the document", async () => {
    const stdout = `${JSON.stringify(document, undefined, 2)}\n`;
    expect(await zornica("openapi", users)).toEqual({ code: 0, stdout, stderr: "" });
  });

  test("writes YAML that a 1.1 reader reads the same, and accepts it after a CRLF checkout", async () => {
    const out = file("new/folder/openapi.yaml");
    expect(await zornica("openapi", users, "--out", out)).toEqual({ code: 0, stdout: "", stderr: "" });
    const written = readFileSync(out, "utf8");
    expect(written).toMatch(/^openapi: /);
    expect(parse(written, { version: "1.1" })).toEqual(document);
    writeFileSync(out, `\ufeff${written.replaceAll("\n", "\r\n")}`);
    expect(await zornica("openapi", users, "--out", out, "--check")).toEqual({ code: 0, stdout: "", stderr: "" });
  });

  test.each([
    ["is stale", JSON.stringify({ ...document, paths: {} })],
    ["does not exist", undefined],
  ])("--check fails on a file that %s, and leaves it so", async (cause, content) => {
    const out = file(`${cause}.json`, content);
    const result = await zornica("openapi", users, "--out", out, "--check");
    expect(result).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining(`.json ${cause}.`) });
    expect(existsSync(out) ? readFileSync(out, "utf8") : undefined).toBe(content);
  });

  test("warns of what 3.0 loses, and fails over it under --strict", async () => {
    const stderr = expect.stringMatching(/^warning: .*\[const-to-enum\]$/m);
    const lenient = await zornica("openapi", users, "--openapi-version", "3.0");
    expect(lenient).toEqual({ code: 0, stdout: expect.stringContaining('"openapi": "3.0.3"'), stderr });
    expect(await zornica("openapi", users, "--openapi-version", "3.0", "--strict")).toEqual({
      code: 1,
      stdout: "",
      stderr,
    });
  });

  test("--ignore accepts a loss", async () => {
    const result = await zornica(
      "openapi",
      users,
      "--openapi-version=3.0",
      "--strict",
      "--ignore=const-to-enum,schema",
    );
    expect(result).toMatchObject({ code: 0, stderr: "" });
  });
});

describe("routes", () => {
  test("lists the operations with their security", async () => {
    expect((await zornica("routes", users)).stdout.split("\n")).toEqual([
      "METHOD  PATH         OPERATION   SECURITY                                       NOTES",
      "GET     /users/{id}  getUser     public",
      "DELETE  /users/{id}  deleteUser  bearer; role admin or owner; permission write",
      "GET     /internal    internal    public                                         hidden",
      "",
    ]);
  });

  test("--json gives them as data", async () => {
    const [, deleteUser] = JSON.parse((await zornica("routes", users, "--json")).stdout);
    expect(deleteUser).toMatchObject({
      id: "deleteUser",
      security: { schemes: ["bearer"], roles: [["admin", "owner"]] },
    });
  });
});
