/** What one proxy says of the request that it received. */
export interface Hop {
  readonly for?: string | undefined;
  readonly proto?: string | undefined;
  readonly host?: string | undefined;
}

const PAIR = /[ \t]*(?:([\w!#$%&'*+.^`|~-]+)=(?:([^\s";,]+)|"((?:[^"\\]|\\.)*)")[ \t]*)?(?:;|$)/y;

/**
 * The elements of a Forwarded header (RFC 7239), nearest proxy first; `undefined` stands for a malformed one. It is
 * read from its end, so that a quote which the client left open cannot swallow what the proxies appended.
 */
export function* forwardedHops(field: string): Generator<Hop | undefined> {
  let end = field.length;
  let quoted = false;
  for (let at = end - 1; at >= -1; at--) {
    // Seen from the right, a quote inside a string follows a backslash, and the one that opens it follows "=".
    if (field[at] === '"' && !(quoted && field[at - 1] === "\\")) quoted = !quoted;
    if (at >= 0 && (quoted || field[at] !== ",")) continue;
    const element = field.slice(at + 1, end).trim();
    if (element !== "") yield parseElement(element);
    end = at;
  }
}

/** The entries of X-Forwarded-For or a similar header, nearest proxy first. */
export function listedHops(field: string): Hop[] {
  return field
    .split(",")
    .map((member) => ({ for: member.trim() }))
    .reverse();
}

function parseElement(element: string): Hop | undefined {
  const values = new Map<string, string | undefined>();
  PAIR.lastIndex = 0;
  while (PAIR.lastIndex < element.length) {
    const pair = PAIR.exec(element);
    if (pair === null) return undefined;
    const name = pair[1]?.toLowerCase();
    if (name === undefined) continue;
    if (values.has(name)) return undefined;
    values.set(name, pair[2] ?? pair[3]?.replace(/\\(.)/g, "$1"));
  }
  return { for: values.get("for"), proto: values.get("proto"), host: values.get("host") };
}
