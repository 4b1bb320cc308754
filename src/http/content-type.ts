/** A parsed Content-Type header. */
export interface ContentType {
  /** Type and subtype, in lower case. */
  readonly type: string;
  /** Names in lower case, values unquoted. */
  readonly parameters: Readonly<Record<string, string>>;
}

const TOKEN = "[!#$%&'*+.^_`|~0-9A-Za-z-]+";
const QUOTED = String.raw`"((?:[\t !#-[\]-~\x80-\xff]|\\[\t -~\x80-\xff])*)"`;
/** Wider than a token: clients send multipart boundaries that hold `=`, `/` or `:` without quotes. */
const BARE = "([!#-+\\--:<-~]+)";
const TYPE = new RegExp(`^[ \\t]*(${TOKEN}/${TOKEN})[ \\t]*`);
const PARAMETER = new RegExp(`;[ \\t]*(?:(${TOKEN})=(?:${BARE}|${QUOTED})[ \\t]*)?`, "y");

const PLAIN_JSON: ContentType = Object.freeze({
  type: "application/json",
  parameters: Object.freeze(Object.create(null)),
});

/** Gives `undefined` for a header that is absent or malformed, or that gives one parameter two values. */
export function parseContentType(header: string | undefined): ContentType | undefined {
  if (header === "application/json") return PLAIN_JSON;
  if (header === undefined) return undefined;
  const head = TYPE.exec(header);
  if (!head?.[1]) return undefined;

  const parameters: Record<string, string> = Object.create(null);
  PARAMETER.lastIndex = head[0].length;
  while (PARAMETER.lastIndex < header.length) {
    const match = PARAMETER.exec(header);
    if (!match) return undefined;
    const name = match[1]?.toLowerCase();
    if (name === undefined) continue;
    const value = match[2] ?? (match[3] ?? "").replace(/\\(.)/g, "$1");
    // With two charsets or boundaries, a proxy and this server could each read a different body.
    if (name in parameters && parameters[name] !== value) return undefined;
    parameters[name] = value;
  }
  return { type: head[1].toLowerCase(), parameters };
}

/** Whether `type` falls under `range`, which may hold wildcards. Letter case and parameters do not count. */
export function matchesMediaRange(range: string, type: string): boolean {
  const wanted = essence(range);
  const given = essence(type);
  if (wanted === given || wanted === "*/*") return true;
  return wanted.endsWith("/*") && given.startsWith(wanted.slice(0, -1));
}

function essence(mediaType: string): string {
  const end = mediaType.indexOf(";");
  return (end < 0 ? mediaType : mediaType.slice(0, end)).trim().toLowerCase();
}
