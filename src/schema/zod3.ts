import type { InputOf, OutputOf, Schema } from "./contract.js";
import { cached } from "./library.js";
import { REVIVE } from "./standard/filters.js";
import { holdsHint } from "./standard/graph.js";
import { NATIVE } from "./standard/hints.js";
import { accepted } from "./standard/sides.js";
import { type StandardSchema, ZOD_3 } from "./standard/types.js";
import { describeZod3 } from "./standard/vendors/zod3-describe.js";
import { type Revive, validatorOf, type Zod3Schema } from "./standard/vendors/zod3-run.js";
import { copyAlong } from "./standard/walk.js";

/**
 * Makes a schema from Zod 3.24 or later usable wherever Zornica takes one. Needs the package `zod-to-json-schema`.
 *
 * @example
 * import { z } from "zod/v3";
 * import { fromZod3 } from "zornica/zod3";
 *
 * const User = fromZod3(z.object({ name: z.string(), joined: z.date() }));
 */
export function fromZod3<S extends Schema & { readonly _def: object }>(schema: S): Schema<InputOf<S>, OutputOf<S>> {
  if (typeof schema !== "object" || schema === null || "_zod" in schema || !("~standard" in schema)) {
    throw new TypeError("fromZod3() takes a schema from Zod 3.24 or a later Zod 3. A Zod 4 schema needs no wrapper.");
  }
  return wrap(schema as unknown as Zod3Schema) as Schema<InputOf<S>, OutputOf<S>>;
}

const wrap = cached((schema: Zod3Schema): StandardSchema => {
  const jsonSchema = { input: () => describeZod3(schema, "input"), output: () => describeZod3(schema, "output") };
  return { "~standard": { version: 1, vendor: ZOD_3, validate: validatorOf(schema, revive), jsonSchema } };
});

const revive: Revive = (schema, value) => reviverOf(schema)(value);

const reviverOf = cached((schema: Zod3Schema): ((value: unknown) => unknown) => {
  const { graph } = accepted(wrap(schema));
  return holdsHint(graph, NATIVE) ? (value) => copyAlong(graph, REVIVE, value) : (value) => value;
});
