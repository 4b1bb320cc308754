import type { JsonSchema } from "../../openapi/json-schema.js";

/** Shows a client how to write bytes. */
export const BYTES_FORM = "Expected bytes, written in base64";

/** Both alphabets of RFC 4648. `atob` alone would also skip white space. */
const BASE64 = /^[\w+/-]*={0,2}$/;

/** How many bytes are passed to one call, well below the limit on the number of arguments. */
const CHUNK = 8192;

/** Bytes in a response. A binary format sees a `Uint8Array`; JSON, YAML and headers get base64. */
export class SentBytes extends Uint8Array {
  /** Shares the memory of `bytes`. */
  static over(bytes: Uint8Array): SentBytes {
    return new SentBytes(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.byteLength);
  }

  toJSON(): string {
    let binary = "";
    for (let start = 0; start < this.length; start += CHUNK) {
      binary += Reflect.apply(String.fromCharCode, undefined, this.subarray(start, start + CHUNK));
    }
    return btoa(binary);
  }

  override toString(): string {
    return this.toJSON();
  }
}

/** Reads base64 or base64url, padded or not. Anything else comes back untouched, for the schema to judge. */
export function reviveBytes(value: unknown): unknown {
  if (typeof value !== "string" || !BASE64.test(value)) return value;
  const length = value.length % 4;
  if (value.endsWith("=") ? length !== 0 : length === 1) return value;
  const binary = atob(value.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

/** Describes text that stands for bytes. Client generators go by `format`, and JSON Schema by `contentEncoding`. */
export function bytesSchema(): JsonSchema {
  return { type: "string", format: "byte", contentEncoding: "base64" };
}
