import { type Content, type Draft, SchemaUse } from "../../openapi/description.js";
import type { Direction } from "../../openapi/schema-description.js";
import type { Schema } from "../schema/contract.js";
import { describe } from "../schema/index.js";
import { type EventsBody, ITEMS_MEDIA_TYPES, type ItemsBody, type RawBody } from "./kinds.js";

export function schemaUse(schema: Schema, direction: Direction): SchemaUse {
  return new SchemaUse(describe(schema, direction));
}

export function contentOf(mediaTypes: readonly string[], schema: SchemaUse | Draft): Content {
  return Object.fromEntries(mediaTypes.map((type) => [type, { schema }]));
}

/** A sequence is described as an array of its items, which is how OpenAPI 3.2 defines it too. */
export function itemsContent({ kind, item, maxItems }: ItemsBody, direction: Direction): Content {
  const bound = direction === "input" && Number.isFinite(maxItems) ? { maxItems } : {};
  return contentOf([ITEMS_MEDIA_TYPES[kind][0]], { type: "array", items: schemaUse(item, direction), ...bound });
}

export function eventsContent({ events }: EventsBody): Content {
  const oneOf = Object.entries(events).map(([name, data]) => ({
    title: name,
    type: "object",
    properties: {
      event: { type: "string", enum: [name] },
      data: schemaUse(data, "output"),
      id: { type: "string" },
      retry: { type: "integer", minimum: 0 },
    },
    required: ["event", "data"],
  }));
  const description = "Server-sent events. The data of each is written as JSON.";
  return contentOf(["text/event-stream"], { type: "array", description, items: { oneOf } });
}

export function rawContent({ kind, mediaTypes }: RawBody): Content {
  return contentOf(mediaTypes, kind === "text" ? { type: "string" } : { type: "string", format: "binary" });
}
