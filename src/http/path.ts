const DOT_SEGMENT = /\/\.\.?(?:\/|$)/;
const RAW_BYTE = /[\x80-\xff]/;
const ESCAPE = /%../g;

/**
 * The one spelling of a path that routes are matched on, or undefined for a malformed one. Escapes are undone except
 * those of `%` and the reserved characters, so `a%2Fb` stays one segment and a parameter is still decoded only once.
 */
export function normalizePath(path: string): string | undefined {
  let normal = path;
  if (path.includes("%")) {
    try {
      normal = decodeURI(path.replaceAll("%25", "%2525")).replace(ESCAPE, (kept) => kept.toUpperCase());
    } catch {
      return undefined;
    }
  }
  // Clients resolve dot segments before sending. One that arrives could mean another path to a proxy in front.
  return normal.includes("/.") && DOT_SEGMENT.test(normal) ? undefined : normal;
}

/** Turns normalized text back into what a URL can hold. The escapes that were kept stay as they are. */
export function escapePath(normal: string): string {
  return encodeURI(normal.replace(/\p{Surrogate}/gu, "\ufffd"))
    .replaceAll("%25", "%")
    .replaceAll("#", "%23");
}

/** Node reads bytes that a client left unescaped as Latin-1. Escaped, they are read as the UTF-8 that they are. */
export function escapeBytes(target: string): string {
  if (!RAW_BYTE.test(target)) return target;
  return target.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}
