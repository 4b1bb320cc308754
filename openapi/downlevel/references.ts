import { isRecord } from "../json-schema.js";
import type { JsonObject, Keys } from "./walk.js";

/** What a reference points at, and where that is. */
export interface Target {
  readonly value: unknown;
  readonly keys: Keys;
}

/** Finds the target of a reference, or `undefined` when it is not in the document. */
export type Resolve = (reference: string) => Target | undefined;

/** Resolves references inside one document: by JSON Pointer, by `$anchor` or by `$id`. Nothing is ever fetched. */
export function createResolver(document: object): Resolve {
  const found = new Map<string, Target | undefined>();
  let named: Map<string, Target> | undefined;

  function find(reference: string): Target | undefined {
    if (reference.startsWith("#/")) return followPointer(document, reference);
    named ??= indexNames(document, [], new Map());
    return named.get(reference);
  }

  return (reference) => {
    if (!found.has(reference)) found.set(reference, find(reference));
    return found.get(reference);
  };
}

function followPointer(document: object, reference: string): Target | undefined {
  const keys = decodeFragment(reference.slice(2))
    .split("/")
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  let value: unknown = document;
  for (const key of keys) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return { value, keys };
}

/** Documents in the wild hold a bare `%` in a reference; it then stands for itself. */
function decodeFragment(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

function indexNames(value: unknown, keys: Keys, names: Map<string, Target>): Map<string, Target> {
  if (typeof value !== "object" || value === null) return names;
  if (isRecord(value) && typeof value.$anchor === "string") names.set(`#${value.$anchor}`, { value, keys });
  if (isRecord(value) && typeof value.$id === "string") names.set(value.$id, { value, keys });
  for (const [key, member] of Object.entries(value)) indexNames(member, [...keys, key], names);
  return names;
}
