import { parseContentType } from "../../http/content-type.js";
import type { HostRequest } from "../../http/host.js";
import type { Limits } from "../../http/limits.js";
import { problem } from "../../http/problem.js";
import { tooLarge } from "./read.js";

export function consumedByHost(): Error {
  return new Error(
    "The host's body parser has consumed the bytes that this operation needs. " +
      "Mount the API before that parser, or limit the parser to the host's own routes.",
  );
}

/** Writes a body that the host has parsed as bytes again, so that it meets the same limits and decoding as any other. */
export function rebuildBytes(request: HostRequest, limits: Limits): Uint8Array {
  const value = request.parsedBody?.value;
  const bytes = value instanceof Uint8Array ? value : new TextEncoder().encode(rebuildText(value, request, limits));
  // Where the original size is known it has been checked, and it is the one that counts.
  const sizeKnown = request.header("content-length") !== undefined && request.header("content-encoding") === undefined;
  if (!sizeKnown && bytes.length > limits.bodyBytes) throw tooLarge(limits.bodyBytes);
  return bytes;
}

function rebuildText(value: unknown, request: HostRequest, { depth }: Limits): string {
  if (request.header("content-length") === "0") return "";
  const type = parseContentType(request.header("content-type") ?? "")?.type ?? "";
  if (value === undefined) throw consumedByHost();
  if (request.parsedBody?.isText) return String(value);
  if (/[/+]json$/.test(type)) return JSON.stringify(checked(value, depth));
  if (typeof value === "string") return value;
  if (type === "application/x-www-form-urlencoded") {
    return String(new URLSearchParams(formFields(checked(value, depth), "")));
  }
  throw consumedByHost();
}

/** Throws for a value that is nested too deeply to serialize, or that JSON would turn into `null`. */
function checked(value: unknown, limit: number, depth = 1): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) throw problem(400, "The body holds a number out of range.");
  if (typeof value !== "object" || value === null) return value;
  if (depth > limit) throw problem(400, `The body is nested deeper than ${limit} levels.`);
  for (const member of Object.values(value)) checked(member, limit, depth + 1);
  return value;
}

function formFields(value: unknown, name: string): string[][] {
  if (typeof value !== "object" || value === null) return [[name, String(value)]];
  return Object.entries(value).flatMap(([key, member]) => {
    if (name === "") return formFields(member, key);
    return formFields(member, Array.isArray(value) && typeof member !== "object" ? name : `${name}[${key}]`);
  });
}
