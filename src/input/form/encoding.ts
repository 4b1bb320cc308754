import type { EncodingPropertyObject } from "openapi3-ts/oas31";
import type { Field } from "../text/fields.js";
import { holdsFile, mayBe, partsOf } from "../text/shape.js";

/** OpenAPI's encoding of the fields that differ from its defaults; `undefined` where none does. */
export function encodingOf(
  fields: readonly Field[],
  isMultipart: boolean,
): Record<string, EncodingPropertyObject> | undefined {
  const entries = fields.flatMap((field) => {
    const encoding = fieldEncoding(field, isMultipart);
    return encoding ? [[field.name, encoding] as const] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function fieldEncoding({ shape, style, explode }: Field, isMultipart: boolean): EncodingPropertyObject | undefined {
  if (style === "json") return { contentType: "application/json" };
  // JSON is how multipart clients send an object unless told otherwise, but it cannot carry a file.
  if (style === "deepObject" && isMultipart && shape.style === undefined && !holdsFile(shape)) {
    return { contentType: "application/json" };
  }
  if (style !== "form" || !explode || mayBe(shape, "object")) return { style, explode };
  const types = [shape, ...shape.variants.flatMap(partsOf)]
    .flatMap(({ variants }) => variants)
    .flatMap((variant) => (variant.kind === "file" ? variant.mediaTypes : []));
  return types.length > 0 ? { contentType: [...new Set(types)].join(", ") } : undefined;
}
