/* Defaults and examples are values that the document shows to everyone, so they must hold nothing that a response would not. */

import type { $ZodType } from "zod/v4/core";
import { isRecord } from "../../../openapi/json-schema.js";
import { memberOf } from "./members.js";
import { markOf } from "./metadata.js";

/** `json` without the fields that `schema` marks writeOnly, at any depth. */
export function withoutSecrets(json: unknown, schema: $ZodType): unknown {
  return filtered(json, schema, (field) => !field || !markOf(field, "writeOnly"));
}

/** Whether `schema` marks `json`, or any field of it, writeOnly. */
export function holdsSecret(json: unknown, schema: $ZodType): boolean {
  return Boolean(markOf(schema, "writeOnly")) || JSON.stringify(withoutSecrets(json, schema)) !== JSON.stringify(json);
}

/** `json` without the fields that `schema` does not declare, at any depth. */
export function declaredPartOf(json: unknown, schema: $ZodType): unknown {
  return filtered(json, schema, (field) => field !== undefined);
}

/** `json` without the fields that `sent`, its encoded form, lacks. The defaults that encoding filled in are not added. */
export function sharedPartOf(json: unknown, sent: unknown): unknown {
  if (Array.isArray(json) && Array.isArray(sent)) return json.map((item, index) => sharedPartOf(item, sent[index]));
  if (!isRecord(json) || !isRecord(sent)) return json;
  const kept = Object.entries(json).filter(([name]) => Object.hasOwn(sent, name));
  return Object.fromEntries(kept.map(([name, member]) => [name, sharedPartOf(member, sent[name])]));
}

function filtered(
  json: unknown,
  schema: $ZodType | undefined,
  keeps: (field: $ZodType | undefined) => boolean,
): unknown {
  if (!schema) return json;
  if (Array.isArray(json)) return json.map((item, index) => filtered(item, memberOf(schema, index), keeps));
  if (!isRecord(json)) return json;
  const kept = Object.entries(json).filter(([name]) => keeps(memberOf(schema, name)));
  return Object.fromEntries(kept.map(([name, member]) => [name, filtered(member, memberOf(schema, name), keeps)]));
}
