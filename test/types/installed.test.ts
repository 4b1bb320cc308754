// What a user's compiler says of the package as it is installed.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { COMPILERS, installTypes } from "../../bench/types/install.js";

const SLOW = 180_000;

const PREAMBLE = `import { z } from "zod";
import { createApi } from "zornica";
import { createClient } from "zornica/client";
const api = createApi({ title: "Messages", version: "1" });
const Id = z.object({ id: z.int() });
const User = z.object({ id: z.int(), name: z.string() });
const getUser = api.get("/users/{id}", { input: { path: Id }, output: User }, () => ({ id: 1, name: "" }));
const addUser = api.post("/users", { input: { body: User } }, () => {});
const client = createClient<[typeof getUser, typeof addUser]>({ baseUrl: "" });
`;

const MISTAKES = [
  [
    'api.get("/a", { output: User }, () => ({ id: 1 }))',
    "Property 'name' is missing in type '{ id: number; }' but required in type '{ id: number; name: string; }'.",
  ],
  ['api.get("/a", { output: User }, async () => ({ id: "1", name: "" }))', "Types of property 'id' are incompatible."],
  ['api.post("/a", { output: { status: 201, body: Id } }, () => ({ id: 1 }))', "Property 'body' is missing"],
  ['api.get("/a", {}, () => ({ id: 1 }))', "no output is declared, so return nothing"],
  [
    'api.get("/a", { input: { query: Id } }, ({ body }) => {})',
    "Property 'body' does not exist on type '{ path: {}; query: { id: number; }; }'.",
  ],
  [
    'api.get("/a", { input: { query: Id, params: Id } }, () => {})',
    "input takes path, query, headers, cookies and body",
  ],
  [
    'api.get("/a/{id}/{name}", { input: { path: Id } }, () => {})',
    "The path has {name}, but input.path does not declare it",
  ],
  ['api.get("/a", { input: { path: Id } }, () => {})', "input.path declares {id}, but the path has no such parameter"],
  [
    'client.get("/user/{id}")',
    `Argument of type '"/user/{id}"' is not assignable to parameter of type '"/users/{id}"'.`,
  ],
  ['client.get("/users/{id}", {})', "Property 'path' is missing"],
  ['client.post("/users", { body: { id: 1 } })', "Property 'name' is missing in type '{ id: number; }'"],
];

let installed;
beforeAll(() => {
  installed = installTypes();
}, SLOW);
afterAll(() => installed?.remove());

describe.each(Object.entries(COMPILERS))("%s", (_, compiler) => {
  let errors;
  beforeAll(() => {
    const source = PREAMBLE + MISTAKES.map(([code]) => `${code};\n`).join("");
    errors = installed.compile(compiler, { "a.ts": source }).output.split(/^(?=a\.ts\()/m);
  }, SLOW);

  test.each(MISTAKES.map(([code, message], index) => [code, message, PREAMBLE.split("\n").length + index]))(
    "%s gets one short error that names the cause",
    (_, message, line) => {
      const own = errors.filter((error) => error.startsWith(`a.ts(${line},`));
      expect(own).toEqual([expect.stringContaining(message)]);
      expect(own[0].length).toBeLessThan(600);
    },
  );

  test("a library can export its API, groups, operations and client", { timeout: SLOW }, () => {
    const files = { "a.ts": readFileSync(new URL("exported.ts", import.meta.url), "utf8") };
    const options = { declaration: true, emitDeclarationOnly: true, noEmit: false };
    expect(installed.compile(compiler, files, options)).toEqual({ status: 0, output: "" });
  });
});
