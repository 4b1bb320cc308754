import { isRecord } from "../json-schema.js";

export type JsonObject = Record<string, unknown>;

/** The names that lead from the root of the 3.1 document to a value. */
export type Keys = readonly string[];

/** The objects of the specification that can hold a schema or a reference, or that changed between 3.0 and 3.1. */
export type Kind =
  | "document"
  | "info"
  | "license"
  | "components"
  | "paths"
  | "pathItem"
  | "operation"
  | "parameter"
  | "requestBody"
  | "responses"
  | "response"
  | "mediaType"
  | "encoding"
  | "callback"
  | "example"
  | "link"
  | "securityScheme"
  | "schema";

/** A field holds one object of a kind, or a list or map of them. */
type Field = Kind | { readonly each: Kind };

export const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"] as const;

/** Which field holds what; `*` is any field but an extension. A Header Object has the fields of a parameter. */
const FIELDS: Readonly<Partial<Record<Kind, Readonly<Record<string, Field>>>>> = {
  document: { info: "info", paths: "paths", webhooks: { each: "pathItem" }, components: "components" },
  info: { license: "license" },
  components: {
    schemas: { each: "schema" },
    responses: { each: "response" },
    parameters: { each: "parameter" },
    examples: { each: "example" },
    requestBodies: { each: "requestBody" },
    headers: { each: "parameter" },
    securitySchemes: { each: "securityScheme" },
    links: { each: "link" },
    callbacks: { each: "callback" },
    pathItems: { each: "pathItem" },
  },
  paths: { "*": "pathItem" },
  pathItem: { parameters: { each: "parameter" }, ...Object.fromEntries(METHODS.map((name) => [name, "operation"])) },
  operation: {
    parameters: { each: "parameter" },
    requestBody: "requestBody",
    responses: "responses",
    callbacks: { each: "callback" },
  },
  parameter: { schema: "schema", content: { each: "mediaType" }, examples: { each: "example" } },
  requestBody: { content: { each: "mediaType" } },
  responses: { "*": "response" },
  response: { headers: { each: "parameter" }, content: { each: "mediaType" }, links: { each: "link" } },
  mediaType: { schema: "schema", examples: { each: "example" }, encoding: { each: "encoding" } },
  encoding: { headers: { each: "parameter" } },
  callback: { "*": "pathItem" },
};

/**
 * Copies `node` with each object of the specification directly under it replaced. It goes by position and never by
 * the look of a value, so an example or an extension that resembles a schema is left alone.
 */
export function mapChildren(
  kind: Kind,
  node: JsonObject,
  keys: Keys,
  replace: (kind: Kind, child: unknown, keys: Keys) => unknown,
): JsonObject {
  return mapValues(node, (value, name) => {
    const field = fieldOf(kind, name);
    if (field === undefined) return value;
    if (typeof field === "string") return replace(field, value, [...keys, name]);
    const member = (child: unknown, key: string | number): unknown =>
      replace(field.each, child, [...keys, name, `${key}`]);
    if (Array.isArray(value)) return value.map(member);
    return isRecord(value) ? mapValues(value, member) : value;
  });
}

function fieldOf(kind: Kind, name: string): Field | undefined {
  const fields = FIELDS[kind];
  if (fields === undefined || name.startsWith("x-")) return undefined;
  return Object.hasOwn(fields, name) ? fields[name] : fields["*"];
}

/** Copies `record` with each value replaced. A member that is `undefined` is absent, as it would be in JSON. */
export function mapValues(record: JsonObject, replace: (value: unknown, name: string) => unknown): JsonObject {
  const present = Object.entries(record).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([name, value]) => [name, replace(value, name)]));
}
