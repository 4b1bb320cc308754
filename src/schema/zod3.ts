import { ignoreOverride, zodToJsonSchema } from "zod-to-json-schema";
import type { JsonSchema } from "../../openapi/json-schema.js";
import type { Direction } from "../../openapi/schema-description.js";
import type { InputOf, OutputOf, Schema } from "./contract.js";
import { cached } from "./library.js";
import type { StandardSchema } from "./standard/types.js";
import { bigintSchema, dateSchema } from "./wire.js";

/** The part of a Zod 3 definition that is read here. Zod 3 itself is not imported, so any copy of it will do. */
interface Definition {
  readonly typeName?: string;
  readonly description?: string;
  readonly effect?: { readonly type: string };
}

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
  return wrap(schema);
}

const wrap = cached((schema: Schema): StandardSchema => {
  const { validate } = (schema as StandardSchema)["~standard"];
  const jsonSchema = { input: () => convert(schema, "input"), output: () => convert(schema, "output") };
  return { "~standard": { version: 1, vendor: "Zod 3", validate, jsonSchema } };
});

function convert(schema: Schema, direction: Direction): Record<string, unknown> {
  return zodToJsonSchema(schema as Parameters<typeof zodToJsonSchema>[0], {
    pipeStrategy: direction,
    // Only a strict object refuses unknown fields, and only a loose one keeps them.
    removeAdditionalStrategy: "strict",
    override(definition, { currentPath }) {
      const { typeName, description, effect } = definition as Definition;
      if (direction === "output" && effect && effect.type !== "refinement") {
        throw new Error(`it has a one-way transform at ${currentPath.join("/")}`);
      }
      if (typeName !== "ZodDate" && typeName !== "ZodBigInt") return ignoreOverride;
      return { ...(typeName === "ZodDate" ? dateSchema("input") : bigintSchema("input")), description } as never;
    },
    postProcess: (json, definition) => json && (modernize(json as JsonSchema, definition) as typeof json),
  });
}

/** Brings draft 7 to 2020-12, and says of unknown fields what Zod 3 does with them. */
function modernize(json: JsonSchema, definition: object): JsonSchema {
  if ("unknownKeys" in definition && definition.unknownKeys === "strip" && json.additionalProperties === true) {
    delete json.additionalProperties;
  }
  if (!Array.isArray(json.items)) return json;
  const { items, additionalItems, ...rest } = json;
  return { ...rest, prefixItems: items, ...(additionalItems ? { items: additionalItems as JsonSchema } : {}) };
}
