import type { Draft } from "../../openapi/description.js";
import type { Direction } from "../../openapi/schema-description.js";
import { schemaUse } from "../bodies/describe.js";
import { isSchema } from "../schema/index.js";

/** Copies OpenAPI fields that the user wrote, with each schema among them described in the direction that it travels. */
export function describeUserFields(fields: object | undefined): Draft | undefined {
  return fields && (convert(fields, "input", false) as Draft);
}

function convert(value: unknown, direction: Direction, outgoing: boolean): unknown {
  if (isSchema(value)) return schemaUse(value, direction);
  if (Array.isArray(value)) return value.map((member) => convert(member, direction, outgoing));
  if (typeof value !== "object" || value === null || value instanceof Date) return value;

  const members = Object.entries(value).map(([key, member]) => {
    // The API is the one that sends a webhook's request, and reads its response.
    if (key === "webhooks" || key === "callbacks") return [key, convert(member, "output", true)];
    if (key === "responses") return [key, convert(member, outgoing ? "input" : "output", outgoing)];
    return [key, convert(member, key === "components" ? "output" : direction, outgoing)];
  });
  return Object.fromEntries(members);
}
