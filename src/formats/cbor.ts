import { Encoder } from "cbor-x/index-no-eval";
import { warnOfUnknownKeys } from "../base/options.js";
import { parseCbor } from "./cbor-parse.js";
import type { Format } from "./format.js";

/** Without these, cbor-x writes private extensions and tags that other decoders cannot read. */
const STANDARD = { useRecords: false, mapsAsObjects: false, tagUint8Array: false };
const encoder = /* @__PURE__ */ new Encoder(STANDARD);

const LONE_SURROGATE = /\p{Surrogate}/gu;

/**
 * CBOR (RFC 8949), which every API has by default. It carries the same data as JSON does.
 *
 * @example
 * createApi({ title, version, formats: { "application/vnd.acme+cbor": cborFormat() } });
 */
export function cborFormat(): Format;
export function cborFormat(options?: object): Format {
  warnOfUnknownKeys("cborFormat", options, []);
  return { serialize: serializeCbor, parse: parseCbor };
}

/** The result is a copy: cbor-x returns a window on a buffer that also holds other responses. */
function serializeCbor(value: unknown): Uint8Array {
  return new Uint8Array(encoder.encode(toEncodable(value) ?? null));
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
