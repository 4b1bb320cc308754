import { isRecord, mapSubschemas } from "../json-schema.js";
import { loosenComposition } from "./composition.js";
import {
  asObjectSchema,
  convertBooleanSubschemas,
  convertPatternProperties,
  convertTuple,
  convertUnevaluated,
} from "./containers.js";
import type { Conversion, Warn } from "./context.js";
import { listOf, removeUnsupported } from "./keywords.js";
import { convertType, foldNullableUnion } from "./nullable.js";
import { convertConst, convertContent, convertEmptyLists, convertExamples, convertExclusiveBounds } from "./values.js";
import { type JsonObject, type Keys, mapValues } from "./walk.js";

/**
 * Converts a JSON Schema 2020-12 into a 3.0 Schema Object. The result accepts every value that the original accepts,
 * and no other unless a warning says so. Each step edits this function's own shallow copy, never `original`.
 */
export function convertSchema(original: unknown, keys: Keys, conversion: Conversion): JsonObject {
  if (!isRecord(original)) return asObjectSchema(original);
  const warn = conversion.warnAt(keys);
  const kept = { ...original };
  removeUnsupported(kept, warn);

  // Subschemas go before anything moves, so that their warnings point at where they are in the 3.1 document.
  const schema: JsonObject = mapSubschemas(kept, (sub, inner) => convertSchema(sub, [...keys, ...inner], conversion));

  convertUnevaluated(schema, warn, original);
  convertPatternProperties(schema, warn);
  convertTuple(schema, warn);
  convertBooleanSubschemas(schema);
  loosenComposition(schema, warn, original, conversion);
  convertEmptyLists(schema);
  convertConst(schema, warn);
  convertExamples(schema, warn);
  convertExclusiveBounds(schema);
  convertContent(schema, warn);
  convertType(schema);
  convertDiscriminator(schema, conversion);
  convertReference(schema, warn, conversion);
  foldNullableUnion(schema);
  return schema;
}

function convertDiscriminator(schema: JsonObject, conversion: Conversion): void {
  const { discriminator } = schema;
  if (!isRecord(discriminator) || !isRecord(discriminator.mapping)) return;
  const mapping = mapValues(discriminator.mapping, (reference) => {
    const target = conversion.resolve(String(reference));
    return target ? conversion.referenceTo(target) : reference;
  });
  schema.discriminator = { ...discriminator, mapping };
}

/** 3.0 ignores whatever stands beside a `$ref`, so a reference with siblings moves into `allOf`. */
function convertReference(schema: JsonObject, warn: Warn, conversion: Conversion): void {
  const reference = schema.$ref;
  if (typeof reference !== "string") return;
  delete schema.$ref;
  const target = conversion.resolve(reference);
  if (target === undefined && reference.startsWith("#")) {
    warn("reference-target-removed", "$ref", `${reference} is not in the document. The reference was removed.`);
    return;
  }
  const $ref = target ? conversion.referenceTo(target) : reference;
  if (Object.keys(schema).length === 0) schema.$ref = $ref;
  else schema.allOf = [{ $ref }, ...listOf(schema.allOf)];
}
