import { isRecord, type JsonSchema, mapSubschemas } from "../../../openapi/json-schema.js";
import type { Direction } from "../../../openapi/schema-description.js";
import { toJson } from "../wire.js";
import { link } from "./graph.js";
import { CONSTANT_DEFAULT, STAGES, WARNING } from "./hints.js";
import { NotConvertible, type StandardSchema, ZOD_3 } from "./types.js";
import { convertArkType } from "./vendors/arktype.js";
import { stagesOfArkType } from "./vendors/arktype-stages.js";
import { convertValibot, withTupleLengths } from "./vendors/valibot.js";

/** One side of `schema` as a graph of its own, which the caller may change. */
export function convert(schema: StandardSchema, direction: Direction): JsonSchema {
  const { vendor } = schema["~standard"];
  const graph = link(withoutComputedDefaults(read(schema, direction), read(schema, direction)));
  // Valibot's converter notes the stages of each pipe, and Zod 3 has no marks to find in them.
  if (vendor === "valibot") return withTupleLengths(graph);
  if (vendor === ZOD_3) return graph;
  const stages = otherSide(schema, direction);
  if (vendor !== "arktype") return { allOf: [graph], [STAGES]: stages.map(link) };
  const hidden = stagesOfArkType(schema, stages.length > 0 ? ["input", "output"] : ["input"]);
  return { allOf: [graph], [STAGES]: [...stages, hidden].map(link), [WARNING]: hidden[WARNING] };
}

function otherSide(schema: StandardSchema, direction: Direction): JsonSchema[] {
  if (direction === "output") return [read(schema, "input")];
  try {
    return [read(schema, "output")];
  } catch {
    // A library may be unable to describe the result of a transform, which a request does not need.
    return [];
  }
}

function read(schema: StandardSchema, direction: Direction): JsonSchema {
  const { vendor, jsonSchema } = schema["~standard"];
  const run = (libraryOptions?: Record<string, unknown>): JsonSchema =>
    jsonSchema[direction]({ target: "draft-2020-12", libraryOptions });
  try {
    if (vendor === "valibot") return toJson(convertValibot(run, direction)) as JsonSchema;
    return toJson(vendor === "arktype" ? convertArkType(run, schema) : run()) as JsonSchema;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    const remedy = cause instanceof NotConvertible ? cause.remedy : undefined;
    const message = /call stack|too much recursion/i.test(reason)
      ? `This ${vendor} schema has a recursion that never ends, because a lazy schema builds a new one on each call. ` +
        "Keep the recursive schema in a constant, and return that constant from the lazy function."
      : `This ${vendor} schema cannot describe its ${direction} as JSON Schema: ${reason.replace(/\.$/, "")}. ` +
        `${remedy ?? "Keep to types that JSON has, and convert the value in the handler"}.`;
    throw new Error(message, { cause });
  }
}

/**
 * A computed default would change the document on each run. Unless the library has shown that a default is constant,
 * two conversions are compared. A clock may not tick between them, so whatever looks like a reading of one is left out.
 */
function withoutComputedDefaults(first: JsonSchema, second: unknown): JsonSchema {
  const at = (value: unknown, key: string) => (value as Record<string, unknown> | undefined)?.[key];
  const copy = mapSubschemas(first, (subschema, keys) => withoutComputedDefaults(subschema, keys.reduce(at, second)));
  const isConstant =
    JSON.stringify(copy.default) === JSON.stringify(at(second, "default")) && !holdsClock(copy.default);
  if (!isConstant && !copy[CONSTANT_DEFAULT]) delete copy.default;
  return copy;
}

function holdsClock(value: unknown): boolean {
  if (Array.isArray(value) || isRecord(value)) return Object.values(value).some(holdsClock);
  if (typeof value === "string" && /\d{4}-\d\d-\d\d/.test(value)) return true;
  return [Number(value), Number(value) / 1000].some((seconds) => seconds > 1.5e9 && seconds < 4e9);
}
