import type { OpenApiWarningCode } from "../diagnostics.js";
import { isRecord } from "../json-schema.js";
import type { Conversion } from "./context.js";
import type { Target } from "./references.js";
import { convertSchema } from "./schema.js";
import { convertRequirements, removeMutualTls } from "./security.js";
import { type JsonObject, type Keys, type Kind, mapChildren } from "./walk.js";

/** The fields that 3.1 added, by the object that has them. */
const ADDED_FIELDS: Readonly<Partial<Record<Kind, Readonly<Record<string, OpenApiWarningCode>>>>> = {
  document: { webhooks: "webhooks-removed", jsonSchemaDialect: "schema-dialect-removed" },
  info: { summary: "info-summary-removed" },
  license: { identifier: "license-identifier-removed" },
  components: { pathItems: "path-items-inlined" },
};

/** Converts one object of the specification, and everything under it. */
export function convertObject(kind: Kind, node: unknown, keys: Keys, conversion: Conversion): unknown {
  if (kind === "schema") return convertSchema(node, keys, conversion);
  if (!isRecord(node)) return node;
  if (typeof node.$ref === "string") return convertReference(kind, node, node.$ref, keys, conversion);

  const copy = { ...node };
  removeAddedFields(kind, copy, keys, conversion);
  if (kind === "components") removeMutualTls(copy, keys, conversion);
  if (kind === "document" || kind === "operation") convertRequirements(copy, keys, conversion);
  if (kind === "operation") convertOperation(copy, keys, conversion);
  return mapChildren(kind, copy, keys, (inner, child, at) => convertObject(inner, child, at, conversion));
}

function removeAddedFields(kind: Kind, node: JsonObject, keys: Keys, conversion: Conversion): void {
  for (const [field, code] of Object.entries(ADDED_FIELDS[kind] ?? {})) {
    const value = node[field];
    delete node[field];
    if (value === undefined || (isRecord(value) && Object.keys(value).length === 0)) continue;
    const outcome = code === "path-items-inlined" ? "Each was copied to where it is used." : "It was removed.";
    conversion.warnAt(keys)(code, field, `OpenAPI 3.0 has no \`${[...keys, field].join(".")}\`. ${outcome}`);
  }
}

function convertOperation(operation: JsonObject, keys: Keys, conversion: Conversion): void {
  const warn = conversion.warnAt(keys);
  const method = keys.at(-1)?.toUpperCase();
  if (operation.requestBody !== undefined && (method === "GET" || method === "HEAD" || method === "DELETE")) {
    warn("request-body-ignored", "requestBody", `The body was kept, but 3.0 tells tools to ignore one on ${method}.`);
  }
  const responses = isRecord(operation.responses) ? operation.responses : {};
  if (Object.keys(responses).every((status) => status.startsWith("x-"))) {
    operation.responses = { ...responses, default: { description: "Not described" } };
    const warnOnOperation = conversion.warnAt(keys.slice(0, -1));
    warnOnOperation("responses-added", keys.at(-1) ?? "", "OpenAPI 3.0 needs a response. An empty default was added.");
  }
}

/** A path item may have fields of its own beside `$ref`. Any other 3.0 reference stands alone. */
function convertReference(kind: Kind, node: JsonObject, $ref: string, keys: Keys, conversion: Conversion): unknown {
  const { $ref: _, ...siblings } = node;
  const warn = conversion.warnAt(keys);
  const target = conversion.resolve($ref);
  const own = kind === "pathItem" ? (convertObject(kind, siblings, keys, conversion) as JsonObject) : {};
  if (kind !== "pathItem") {
    for (const field of Object.keys(siblings)) {
      warn("reference-override-removed", field, `A 3.0 reference cannot carry \`${field}\`. It was removed.`);
    }
  }
  if (target === undefined || !isRemoved(target)) return { $ref, ...own };
  if (conversion.inlining.has($ref)) {
    warn("reference-target-removed", "$ref", `${$ref} contains itself, so it cannot be copied here. It was left out.`);
    return own;
  }
  conversion.inlining.add($ref);
  const inlined = convertObject(kind, target.value, target.keys, conversion);
  conversion.inlining.delete($ref);
  return isRecord(inlined) ? { ...inlined, ...own } : own;
}

/** Whether a target lies in a part of the document that 3.0 does not have. */
function isRemoved({ keys }: Target): boolean {
  return keys[0] === "webhooks" || (keys[0] === "components" && keys[1] === "pathItems");
}
