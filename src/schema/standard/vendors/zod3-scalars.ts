import { zodToJsonSchema } from "zod-to-json-schema";
import type { JsonSchema } from "../../../../openapi/json-schema.js";
import { matching, WARNING } from "../hints.js";

/** A check of a Zod 3 string. */
export interface Check {
  readonly kind: string;
  readonly value?: string;
  readonly position?: number;
  readonly regex?: RegExp;
  readonly version?: string;
  readonly offset?: boolean;
  readonly local?: boolean;
}

/** What `zod-to-json-schema` says of a definition that holds no schema that it gets wrong. */
export function describeByConverter(definition: object): JsonSchema {
  const schema = { _def: definition } as Parameters<typeof zodToJsonSchema>[0];
  const { $schema: _dialect, ...json } = zodToJsonSchema(schema, { $refStrategy: "none" }) as JsonSchema;
  return json;
}

/** Describes a string. The converter is given only the checks that it describes truly. */
export function describeString(definition: { readonly checks?: readonly Check[] }): JsonSchema {
  const { checks = [] } = definition;
  const json = describeByConverter({ ...definition, checks: checks.filter((check) => !ruleOf(check)) });
  for (const rule of checks.map(ruleOf)) {
    if (!rule) continue;
    const isTaken = Object.keys(rule).some((keyword) => keyword in json && keyword !== WARNING);
    Object.assign(json, isTaken ? { allOf: [...(json.allOf ?? []), rule] } : rule);
  }
  return json;
}

const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?`;

function ruleOf({ kind, value = "", position = 0, regex, version, offset, local }: Check): JsonSchema | undefined {
  // The converter escapes every sign, which is an error in the Unicode patterns of JSON Schema.
  const text = () => value.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  switch (kind) {
    case "regex":
      return regex && matching(regex);
    case "startsWith":
      return { pattern: `^${text()}` };
    case "endsWith":
      return { pattern: `${text()}$` };
    case "includes":
      return { pattern: position > 0 ? String.raw`^[\s\S]{${position},}${text()}` : text() };
    case "time":
      // The format `time` demands an offset, which Zod refuses.
      return { pattern: `^${TIME}$` };
    case "datetime":
      if (local) return { pattern: String.raw`^\d{4}-\d\d-\d\dT${TIME}` };
      return offset ? undefined : { format: "date-time", pattern: "Z$" };
    case "cidr": {
      // The converter would demand both versions at once.
      const either = ["v4", "v6"].map((one) =>
        describeByConverter({ typeName: "ZodString", checks: [{ kind, version: one }] }),
      );
      return version ? undefined : { anyOf: either };
    }
    default:
      return undefined;
  }
}
