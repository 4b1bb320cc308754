import { randomBytes } from "node:crypto";
import { SignJWT, UnsecuredJWT } from "jose";
import { expect, test } from "vitest";
import { api } from "../../examples/auth-jwt/api.js";
import { issueToken } from "../../examples/auth-jwt/tokens.js";
import { expectValidDocument } from "../support/documents.js";
import { startProgram } from "../support/programs.js";
import { listen } from "../support/server.js";

const start = (env) => startProgram(["--import", "tsx", "examples/auth-jwt/main.ts"], { env });
const bearer = (token) => ({ authorization: `Bearer ${token}` });

test("users reach their own notes, and an admin reads all", async () => {
  const url = await listen(api);
  const ada = bearer(await issueToken({ name: "ada", roles: ["admin"] }));
  const bob = bearer(await issueToken({ name: "bob", roles: [] }));
  const get = async (path, headers?) => {
    const response = await fetch(url + path, { headers });
    return response.ok ? response.json() : response.status;
  };
  const post = async (headers) => {
    const init = { method: "POST", body: '{"text":"Hi"}', headers: { ...headers, "content-type": "application/json" } };
    return (await fetch(`${url}/users/bob/notes`, init)).status;
  };

  expect([await get("/greeting"), await get("/greeting", bob)]).toEqual(["Hello, stranger", "Hello, bob"]);
  expect([await post({}), await post(ada), await post(bob)]).toEqual([401, 403, 204]);
  expect([await get("/users/bob/notes", ada), await get("/users/ada/notes", bob)]).toEqual([[{ text: "Hi" }], 403]);
  expect([await get("/admin/authors", ada), await get("/admin/authors", bob)]).toEqual([["bob"], 403]);
  await expectValidDocument(await get("/openapi.json"));
});

test("only a live token that was signed for this service passes", async () => {
  const secret = randomBytes(32).toString("base64");
  const url = await start({ JWT_SECRET: secret, NODE_ENV: "production" });
  const claims = { sub: "ada", roles: [], iss: "zornica-example", aud: "notes", exp: 4e9 };
  const sign = (changes, key = secret) =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(key));
  const statusOf = async (token) => (await fetch(`${url}/me`, { headers: bearer(await token) })).status;

  expect(await statusOf(sign({}))).toBe(200);
  for (const changes of [{ exp: 1 }, { exp: undefined }, { aud: "mail" }, { iss: "other" }, { roles: "admin" }]) {
    expect(await statusOf(sign(changes)), JSON.stringify(changes)).toBe(401);
  }
  for (const token of [sign({}, "x".repeat(32)), new UnsecuredJWT(claims).encode(), "not.a.token"]) {
    expect(await statusOf(token)).toBe(401);
  }
});

test("it does not start in production without a strong secret", { timeout: 60_000 }, async () => {
  await expect(start({ NODE_ENV: "production", JWT_SECRET: undefined })).rejects.toThrow("Set JWT_SECRET");
  await expect(start({ JWT_SECRET: "secret" })).rejects.toThrow("at least 32 bytes");
});
