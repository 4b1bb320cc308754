/** The path and query of a request target. Clients of a proxy put a scheme and host in front (RFC 9112, 3.2.2). */
export function originForm(target: string): string {
  if (target.charCodeAt(0) === 47) return target;
  return `/${target.replace(/^https?:\/\/[^/?]*\/?/i, "")}`;
}

/** The path of a request target, still escaped. */
export function pathOf(target: string): string {
  const whole = originForm(target);
  const mark = whole.indexOf("?");
  return mark === -1 ? whole : whole.slice(0, mark);
}

const PLAIN_ORIGIN = /^https?:\/\/(?:[\w.~-]+|\[[\da-f:.]+\])(?::\d*)?(?:[/?]|$)/i;

/**
 * Whether every URL parser finds `path` in `target`. They disagree on where an odd host such as `a;b` ends, and on
 * whether `#` ends the path, so a host or a proxy may have guarded another path than the one that we would route.
 */
export function isWellFormed(target: string, path: string): boolean {
  return (target.charCodeAt(0) === 47 || target === "*" || PLAIN_ORIGIN.test(target)) && !path.includes("#");
}
