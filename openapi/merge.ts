import { type Draft, SchemaUse } from "./description.js";
import { isRecord } from "./json-schema.js";

/**
 * Lays `over` on `base`. Objects merge at every depth; so do the members of `parameters` and of the root `tags` that
 * have the same name. Anything else, a schema included, is replaced.
 */
export function merge(base: Draft, over: Draft | undefined): Draft {
  const merged: Record<string, unknown> = { ...base };
  for (const [key, value] of Object.entries(over ?? {})) {
    const old = merged[key];
    if (value === undefined) continue;
    if (isDraft(old) && isDraft(value) && key !== "schema") merged[key] = merge(old, value);
    else if ((key === "parameters" || key === "tags") && isList(old) && isList(value)) {
      merged[key] = mergeNamed(old, value);
    } else merged[key] = value;
  }
  return merged;
}

function mergeNamed(base: readonly Draft[], over: readonly Draft[]): Draft[] {
  const byName = new Map<string, Draft>();
  for (const member of [...base, ...over]) {
    const key = JSON.stringify([member.in, member.name, member.$ref]);
    byName.set(key, merge(byName.get(key) ?? {}, member));
  }
  return [...byName.values()];
}

function isDraft(value: unknown): value is Draft {
  return isRecord(value) && !(value instanceof SchemaUse);
}

function isList(value: unknown): value is Draft[] {
  return Array.isArray(value) && value.every(isDraft);
}
