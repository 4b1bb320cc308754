import type { OpenAPIObject } from "openapi3-ts/oas31";
import { type JsonSchema, mapReferences, mapSchema } from "./json-schema.js";
import { COMPONENT_PREFIX } from "./schema-description.js";

/** One component as a JSON Schema that needs no other file: what it refers to comes along under `$defs`. */
export function standaloneSchema(document: OpenAPIObject, name: string): JsonSchema | undefined {
  const components = new Map(Object.entries((document.components?.schemas ?? {}) as Record<string, JsonSchema>));
  if (!components.has(name)) return undefined;

  const needed = new Set([name]);
  const localize = (reference: string): string => {
    const target = reference.slice(COMPONENT_PREFIX.length);
    if (!reference.startsWith(COMPONENT_PREFIX) || !components.has(target)) return reference;
    needed.add(target);
    return target === name ? "#" : `#/$defs/${target}`;
  };
  const schemas = new Map<string, JsonSchema>();
  // A Set's iterator also visits the members that are added on the way.
  for (const member of needed) {
    const plain = mapSchema(components.get(member) as JsonSchema, ({ discriminator: _, ...schema }) => schema);
    schemas.set(member, mapReferences(plain, localize));
  }

  const root = schemas.get(name);
  schemas.delete(name);
  const $defs = schemas.size > 0 ? { $defs: Object.fromEntries(schemas) } : {};
  return { $schema: "https://json-schema.org/draft/2020-12/schema", ...root, ...$defs };
}
