const DOT_SEGMENT = /\/\.\.?(?:\/|$)/;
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
