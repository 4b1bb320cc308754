import { isRecord, type JsonSchema } from "../../../openapi/json-schema.js";
import { reviveBytes } from "../bytes.js";
import { reviveBigint, reviveDate } from "../wire.js";
import { typedParts } from "./counterparts.js";
import { schemasIn } from "./graph.js";
import { NATIVE } from "./hints.js";

/** Reads the wire form of the type that `node` stands for. Anything else comes back untouched, for the library to judge. */
export function toNative(node: JsonSchema, value: unknown): unknown {
  switch (node[NATIVE]) {
    case "date":
      return reviveDate(value);
    case "bigint":
      return reviveBigint(value);
    case "bytes":
      return reviveBytes(value);
    case "buffer": {
      const bytes = reviveBytes(value);
      return bytes instanceof Uint8Array ? toBuffer(bytes) : value;
    }
    case "number":
      return typeof value === "string" && String(Number(value)) === value ? Number(value) : value;
    case "set":
      return Array.isArray(value) ? new Set(value) : value;
    case "map":
      return isPlainObject(value) ? toMap(node, value) : value;
    default:
      return value;
  }
}

/** `bytes` as Node's `Buffer`, on a runtime that has one. */
export function toBuffer(bytes: Uint8Array): Uint8Array {
  const Class = (globalThis as { Buffer?: unknown }).Buffer as Uint8ArrayConstructor | undefined;
  return Class && !(bytes instanceof Class) ? Class.from(bytes) : bytes;
}

export const holdsBytes = (node: JsonSchema): boolean => node[NATIVE] === "bytes" || node[NATIVE] === "buffer";

function toMap(node: JsonSchema, object: object): Map<unknown, unknown> {
  const keys = schemasIn(node.propertyNames).flatMap(typedParts);
  const keyOf = (name: string) => keys.map((key) => toNative(key, name)).find((key) => key !== name) ?? name;
  return new Map(Object.entries(object).map(([name, member]) => [keyOf(name), member]));
}

/** Whether `value` has the type that `node` stands for. */
export function isNative(node: JsonSchema, value: unknown): boolean {
  const kind = node[NATIVE];
  if (kind === "date") return value instanceof Date;
  if (holdsBytes(node)) return value instanceof Uint8Array;
  if (kind === "set") return value instanceof Set;
  return kind === "map" ? value instanceof Map : typeof value === kind;
}

function isPlainObject(value: unknown): value is object {
  return isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}
