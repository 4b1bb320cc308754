import { SentBytes } from "./bytes.js";

/**
 * Writes the dates, bigints, bytes, sets and maps inside a value that no schema describes, as a schema for them would. As in
 * JSON, `toJSON` is honoured. What needs no change is not copied, and the handler's value is never changed.
 */
export function toPlain(value: unknown, ancestors: object[] = []): unknown {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof SentBytes) return value;
  if (value instanceof Uint8Array && !("toJSON" in value)) return SentBytes.over(value);
  if (ancestors.includes(value)) throw new TypeError("The handler's result holds a value that contains itself.");
  ancestors.push(value);
  const standIn = standInFor(value);
  const plain = standIn === value ? withPlainMembers(value, ancestors) : toPlain(standIn, ancestors);
  ancestors.pop();
  return plain;
}

/** Removes a `toJSON` method that a loose schema copied into `filtered`. It would send the unfiltered value instead. */
export function withoutToJson(filtered: { toJSON?: unknown }): object {
  if (typeof filtered.toJSON === "function") delete filtered.toJSON;
  return filtered;
}

function standInFor(value: object): unknown {
  if (value instanceof Set) return [...value];
  if (value instanceof Map) return Object.fromEntries(value);
  return "toJSON" in value && typeof value.toJSON === "function" ? value.toJSON() : value;
}

function withPlainMembers(container: object, ancestors: object[]): object {
  const members: unknown[] = Array.isArray(container) ? container : Object.values(container);
  const plain = members.map((member) => toPlain(member, ancestors));
  if (plain.every((member, index) => Object.is(member, members[index]))) return container;
  if (Array.isArray(container)) return plain;
  return Object.fromEntries(Object.keys(container).map((key, index) => [key, plain[index]]));
}
