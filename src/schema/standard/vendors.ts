import { type Direction, NOT_EXPRESSIBLE } from "../../../openapi/schema-description.js";
import { bigintSchema, dateSchema, fileSchema } from "../wire.js";

/**
 * The options that make a library's converter describe dates, bigints and files as they travel, and pass over checks
 * that JSON Schema has no words for. Without them it throws. They are marked as inputs in both directions,
 * so that the two conversions of one schema compare equal.
 */
export function converterOptions(vendor: string, direction: Direction): Record<string, unknown> | undefined {
  if (vendor === "valibot") return valibotOptions(direction);
  return vendor === "arktype" ? ARKTYPE_OPTIONS : undefined;
}

interface ValibotContext {
  readonly valibotSchema: { readonly type: string };
  readonly valibotAction: { readonly kind: string; readonly type: string };
  readonly jsonSchema: object;
  readonly errors?: readonly string[];
}

/** The actions that may change the type of a value, so that the schema cannot check what it yielded. */
const VALIBOT_CONVERSIONS =
  /^(?:transform|raw_transform|(?:parse|stringify)_\w+|to_(?:bigint|boolean|date|number|string))$/;

function valibotOptions(direction: Direction) {
  return {
    overrideSchema({ valibotSchema: { type } }: ValibotContext) {
      if (type === "date") return dateSchema("input");
      if (type === "bigint") return bigintSchema("input");
      return type === "file" ? fileSchema() : undefined;
    },
    overrideAction({ valibotAction, jsonSchema, errors }: ValibotContext) {
      const isOneWay = direction === "output" && VALIBOT_CONVERSIONS.test(valibotAction.type);
      return errors && !isOneWay ? jsonSchema : undefined;
    },
  };
}

interface ArkTypeContext {
  readonly base: object;
  readonly domain?: string;
  readonly proto?: { readonly name: string };
}

const inexpressible = (what: unknown) => ({ [NOT_EXPRESSIBLE]: `${what} cannot be represented in JSON Schema` });

const ARKTYPE_OPTIONS = {
  fallback: {
    date: () => dateSchema("input"),
    domain: ({ domain }: ArkTypeContext) => (domain === "bigint" ? bigintSchema("input") : inexpressible(domain)),
    proto: ({ proto }: ArkTypeContext) => (proto?.name === "File" ? fileSchema() : inexpressible(proto?.name)),
    predicate: ({ base }: ArkTypeContext) => base,
  },
};
