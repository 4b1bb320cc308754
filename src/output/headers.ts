import { type Draft, SchemaUse } from "../../openapi/description.js";
import { isRecord, type JsonSchema } from "../../openapi/json-schema.js";
import { definitionOf } from "../../openapi/schema-description.js";
import { type Awaitable, whenReady } from "../base/step.js";
import { TOKEN } from "../http/headers.js";
import type { Schema } from "../schema/contract.js";
import { describe } from "../schema/index.js";
import { checkedEncoder } from "./encode.js";

/** Names in lower case, and values as they are sent. */
export type HeaderList = readonly (readonly [name: string, value: string | readonly string[]])[];

export interface HeadersWriter {
  encode(headers: unknown): Awaitable<HeaderList>;
  /** Header Objects by name. */
  describe(): Record<string, Draft>;
}

/** Headers whose dates HTTP wants in its own format, not in RFC 3339's. */
const HTTP_DATE_HEADERS = new Set(["last-modified", "expires", "retry-after", "sunset", "date"]);

export function headersWriter(schema: Schema): HeadersWriter {
  const encode = checkedEncoder(schema, "The handler's `headers`");
  const description = describe(schema, "output");
  const object = definitionOf(description.schema, description.definitions) ?? description.schema;
  if (object.type !== "object") throw new Error("The headers of an output must be an object schema.");

  for (const name of Object.keys(object.properties ?? {})) {
    if (!TOKEN.test(name)) {
      throw new Error(`An output declares the header "${name}", which is not a name that HTTP allows.`);
    }
  }

  const describeHeader = (name: string, header: JsonSchema): Draft => {
    const httpDate = HTTP_DATE_HEADERS.has(name.toLowerCase()) && isDate(header);
    return {
      description: header.description,
      required: (object.required?.includes(name) && !mayBeNull(header)) || undefined,
      schema: httpDate
        ? { type: "string", ...(header.format && { format: "http-date" }) }
        : new SchemaUse({ ...description, schema: header }),
    };
  };
  return {
    encode: (headers) => whenReady(encode(headers ?? {}), undefined, toList),
    describe: () =>
      Object.fromEntries(
        Object.entries((object.properties ?? {}) as Record<string, JsonSchema>)
          // OpenAPI says a response's type by its `content`, and ignores a header of this name.
          .filter(([name]) => name.toLowerCase() !== "content-type")
          .map(([name, header]) => [name, describeHeader(name, header)]),
      ),
  };
}

/** A header that is null is not sent. */
function mayBeNull({ type, anyOf, oneOf }: JsonSchema): boolean {
  return [type].flat().includes("null") || ((anyOf ?? oneOf ?? []) as JsonSchema[]).some(mayBeNull);
}

function isDate({ format, anyOf }: JsonSchema): boolean {
  return format === "date-time" || ((anyOf ?? []) as JsonSchema[]).some(isDate);
}

function toList(headers: unknown): HeaderList {
  const list: HeaderList[number][] = [];
  for (const [name, value] of Object.entries(headers as object)) {
    const key = name.toLowerCase();
    if (value !== undefined && value !== null) list.push([key, key === "set-cookie" ? value : toText(key, value)]);
  }
  return list;
}

/** OpenAPI's `simple` style. */
function toText(name: string, value: unknown): string {
  if (HTTP_DATE_HEADERS.has(name) && /^\d{4}-\d\d-\d\dT/.test(String(value))) {
    return new Date(String(value)).toUTCString();
  }
  return String(isRecord(value) ? Object.entries(value) : value);
}
