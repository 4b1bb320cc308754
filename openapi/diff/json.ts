import { isRecord } from "../json-schema.js";

export { listOf } from "../downlevel/keywords.js";
export type { JsonObject } from "../downlevel/walk.js";

export function recordOf(value: unknown): Record<string, unknown> {
  return isRecord(value) ? value : {};
}

/** The members of an object of the specification, without its extensions. */
export function fieldsOf(value: unknown): [string, unknown][] {
  return Object.entries(recordOf(value)).filter(([name]) => !name.startsWith("x-"));
}

/** JSON text that is the same for equal values, whatever the order of their members. */
export function canonical(value: unknown): string {
  if (typeof value !== "object") return JSON.stringify(value) ?? "";
  return JSON.stringify(value, (_, member: unknown) =>
    isRecord(member) ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1))) : member,
  );
}

export function distinct<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

/** A list for a message, cut short when it is long. */
export function mention(items: readonly string[]): string {
  const shown = items.slice(0, 10).join(", ");
  return items.length > 10 ? `${shown} and ${items.length - 10} more` : shown;
}

interface Cache<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value under `key`, made on first use. */
export function cached<K, V>(cache: Cache<K, V>, key: K, make: () => NoInfer<V>): V {
  const known = cache.get(key);
  if (known !== undefined) return known;
  const made = make();
  cache.set(key, made);
  return made;
}
