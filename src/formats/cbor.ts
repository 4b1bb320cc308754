import { Decoder, Encoder } from "cbor-x/index-no-eval";
import { guardCbor } from "./cbor-guard.js";
import type { Format, ParseOptions } from "./format.js";

/** Without these, cbor-x writes private extensions and tags that other decoders cannot read. */
const STANDARD = { useRecords: false, mapsAsObjects: false, tagUint8Array: false };
const encoder = /* @__PURE__ */ new Encoder(STANDARD);
// A `Map` takes 200 bytes, so 1 MiB of empty ones would fill a heap of 256 MB.
const decoder = /* @__PURE__ */ new Decoder({ ...STANDARD, mapsAsObjects: true });

const NO_BYTES = /* @__PURE__ */ new Uint8Array();
const LONE_SURROGATE = /\p{Surrogate}/gu;

/**
 * CBOR (RFC 8949), which every API has by default. It carries the same data as JSON does.
 *
 * @example
 * createApi({ title, version, formats: { "application/vnd.acme+cbor": cborFormat() } });
 */
export function cborFormat(): Format {
  return { serialize: serializeCbor, parse: parseCbor };
}

/** Parses untrusted CBOR into finite data, no deeper than `depth` and with no `__proto__` key, or throws a 400. */
export function parseCbor(bytes: Uint8Array, { depth }: ParseOptions): unknown {
  // cbor-x sets a property on the array that it is given, so it gets a view of its own.
  return toPlain(decoder.decode(guardCbor(bytes, depth).subarray())) ?? null;
}

/** The result is a copy: cbor-x returns a window on a buffer that also holds other responses. */
function serializeCbor(value: unknown): Uint8Array {
  return new Uint8Array(encoder.encode(toEncodable(value) ?? null));
}

/** CBOR's `undefined` is read as `JSON.stringify` would have written it: absent from a map, null elsewhere. Works in place. */
function toPlain(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return value.length === 0 ? NO_BYTES : new Uint8Array(value);
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) value[index] = toPlain(value[index]) ?? null;
    return value;
  }

  const object = value as Record<string, unknown>;
  for (const key in object) {
    // cbor-x renames `__proto__` to this.
    if (key === "__proto_" || object[key] === undefined) delete object[key];
    else object[key] = toPlain(object[key]);
  }
  return object;
}

/** Follows `JSON.stringify`, so that both formats say the same; `undefined` means "leave it out". */
function toEncodable(value: unknown): unknown {
  switch (typeof value) {
    case "string":
      return wellFormed(value);
    case "number":
      if (!Number.isFinite(value)) return null;
      // cbor-x writes an integer past 32 bits as a float, unless it is a bigint.
      return Number.isSafeInteger(value) && Math.abs(value) > 2 ** 32 - 1 ? BigInt(value) : value;
    case "object":
      return value === null || value instanceof Uint8Array ? value : objectToEncodable(value);
    case "function":
    case "symbol":
      return undefined;
    default:
      return value;
  }
}

function objectToEncodable(object: object): unknown {
  if (Array.isArray(object)) return Array.from(object, (item) => toEncodable(item) ?? null);
  if ("toJSON" in object && typeof object.toJSON === "function") return toEncodable(object.toJSON());
  const map = new Map<string, unknown>();
  for (const key of Object.keys(object)) {
    const member = toEncodable((object as Record<string, unknown>)[key]);
    if (member !== undefined) map.set(wellFormed(key), member);
  }
  return map;
}

/** A lone surrogate has no UTF-8 form, and a strict decoder would refuse the whole body for it. */
function wellFormed(text: string): string {
  return text.replace(LONE_SURROGATE, "\ufffd");
}
