import type { Warn } from "./context.js";
import { conjoin, listOf } from "./keywords.js";
import type { JsonObject } from "./walk.js";

export function convertConst(schema: JsonObject, warn: Warn): void {
  if (schema.const === undefined) return;
  conjoin(schema, "enum", [schema.const]);
  delete schema.const;
  warn("const-to-enum", "const", "OpenAPI 3.0 has no `const`. It became an `enum` of one value.");
}

/** 3.0 forbids an empty `required` or `enum`. The first says nothing, and the second accepts nothing. */
export function convertEmptyLists(schema: JsonObject): void {
  if (listOf(schema.required).length === 0) delete schema.required;
  if (Array.isArray(schema.enum) && schema.enum.length === 0) {
    delete schema.enum;
    conjoin(schema, "not", {});
  }
}

export function convertExamples(schema: JsonObject, warn: Warn): void {
  const examples = [...(schema.example === undefined ? [] : [schema.example]), ...listOf(schema.examples)];
  delete schema.examples;
  if (examples.length > 0) schema.example = examples[0];
  if (examples.length > 1) {
    warn("examples-to-example", "examples", `A 3.0 schema has one example. The first of ${examples.length} was kept.`);
  }
}

/** In 3.0 an exclusive bound is a flag on the inclusive one, so of two bounds on one side only the tighter stays. */
export function convertExclusiveBounds(schema: JsonObject): void {
  for (const [inclusive, exclusive, inward] of [
    ["minimum", "exclusiveMinimum", 1],
    ["maximum", "exclusiveMaximum", -1],
  ] as const) {
    const [closed, open] = [schema[inclusive], schema[exclusive]];
    if (typeof open !== "number") continue;
    if (typeof closed === "number" && closed * inward > open * inward) delete schema[exclusive];
    else Object.assign(schema, { [inclusive]: open, [exclusive]: true });
  }
}

/** 3.0 says with `format` what 3.1 says with content keywords: `byte` is base64 text, `binary` is raw octets. */
export function convertContent(schema: JsonObject, warn: Warn): void {
  const { contentEncoding: encoding, contentMediaType: mediaType } = schema;
  if (encoding === undefined && mediaType === undefined) return;
  delete schema.contentEncoding;
  delete schema.contentMediaType;

  // A string of a textual media type is plain text. With no type at all, it is how 3.1 writes a file.
  const isText = schema.type !== undefined && /^text\/|[/+](json|xml|yaml)\b/.test(String(mediaType));
  if (encoding === "base64" && (schema.format ?? "base64") === "base64") schema.format = "byte";
  if (encoding === "binary" || (encoding === undefined && !isText)) schema.format ??= "binary";
  if (schema.format === "binary") schema.type ??= "string";

  const outcome = schema.format === undefined ? "It was removed." : `\`format: ${schema.format}\` stands in for it.`;
  if (encoding !== undefined) {
    warn("content-encoding-removed", "contentEncoding", `OpenAPI 3.0 has no \`contentEncoding\`. ${outcome}`);
  }
  if (mediaType !== undefined) {
    warn("content-media-type-removed", "contentMediaType", `OpenAPI 3.0 has no \`contentMediaType\`. ${outcome}`);
  }
}
