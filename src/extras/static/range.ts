import type { StoredFile } from "../../http/file-source.js";
import type { Context } from "../../index.js";

/** `end` is just past the last byte. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

const ONE_RANGE = /^bytes=[ \t]*(?:(\d+)-(\d*)|-(\d+))$/i;

/**
 * The part of `file` that a request asks for (RFC 9110, section 14), or undefined for all of it. A Range that is
 * malformed or lists several parts is ignored, as HTTP allows, so no request can cost more than the whole file.
 */
export function requestedRange(ctx: Context, file: StoredFile): ByteRange | "unsatisfiable" | undefined {
  const match = ctx.method === "GET" ? ONE_RANGE.exec(ctx.header("range") ?? "") : null;
  if (match === null || !isCurrent(ctx.header("if-range"), file)) return undefined;
  const [, first, last, suffix] = match;
  const { size } = file;

  if (suffix !== undefined) {
    if (Number(suffix) === 0) return "unsatisfiable";
    return size === 0 ? undefined : { start: Math.max(0, size - Number(suffix)), end: size };
  }
  const start = Number(first);
  if (last && Number(last) < start) return undefined;
  return start >= size ? "unsatisfiable" : { start, end: last ? Math.min(Number(last) + 1, size) : size };
}

/** If-Range needs an exact match: parts of two versions must never be joined. */
function isCurrent(validator: string | undefined, { etag, lastModified }: StoredFile): boolean {
  return validator === undefined || validator === `"${etag}"` || validator === lastModified?.toUTCString();
}
