/** The path and query of a request target. Clients of a proxy put a scheme and host in front (RFC 9112, 3.2.2). */
export function originForm(target: string): string {
  if (target.charCodeAt(0) === 47) return target;
  return `/${target.replace(/^https?:\/\/[^/?]*\/?/i, "")}`;
}
