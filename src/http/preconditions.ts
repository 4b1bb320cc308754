/**
 * What tells one version of a resource from another.
 *
 * @example
 * ctx.checkPreconditions({ etag: `v${note.revision}`, lastModified: note.updatedAt });
 */
export interface Validators {
  /** `v7`, `"v7"` or the weak `W/"v7"`. A bare tag is quoted for you. */
  readonly etag?: string;
  /** Counts in whole seconds, as HTTP dates do. */
  readonly lastModified?: Date;
}

const ENTITY_TAG = String.raw`(?:W/)?"[!#-~\x80-\xff]*"`;
const ONE_TAG = new RegExp(`^${ENTITY_TAG}$`);
/** One member of a list, which may be empty. A tag may hold commas, so the list cannot be split on them. */
const LIST_MEMBER = new RegExp(`[ \\t]*(?:(${ENTITY_TAG})[ \\t]*)?(?:,|$)`, "y");

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAY = "(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)";
const LONG_WEEKDAY = "(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day";
const MONTH = `(?<month>${MONTHS.join("|")})`;
const TIME = String.raw`(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d):(?<second>[0-5]\d|60)`;
/** IMF-fixdate, and the obsolete RFC 850 and asctime forms (RFC 9110, section 5.6.7). */
const DATE_FORMS = [
  String.raw`${WEEKDAY}, (?<day>\d\d) ${MONTH} (?<year>\d{4}) ${TIME} GMT`,
  String.raw`${LONG_WEEKDAY}, (?<day>\d\d)-${MONTH}-(?<year>\d\d) ${TIME} GMT`,
  String.raw`${WEEKDAY} ${MONTH} (?<day>[ \d]\d) ${TIME} (?<year>\d{4})`,
].map((form) => new RegExp(`^${form}$`));

/** The `etag` and `last-modified` response headers. An invalid validator is the server's fault, and throws. */
export function validatorHeaders({ etag, lastModified }: Validators): Record<string, string> {
  const headers: Record<string, string> = {};
  if (etag !== undefined) headers.etag = entityTag(etag);
  if (lastModified !== undefined) headers["last-modified"] = new Date(wholeSeconds(lastModified)).toUTCString();
  return headers;
}

/**
 * RFC 9110, section 13.2.2. Returns the status to answer with, or `undefined` when the request should go ahead.
 * `current` is `undefined` for a resource that does not exist.
 */
export function evaluatePreconditions(
  method: string,
  header: (lowerCaseName: string) => string | undefined,
  current: Validators | undefined,
): 304 | 412 | undefined {
  const reads = method === "GET" || method === "HEAD";
  // Section 13.2.1: conditions do not apply to these methods, nor to a request that would answer 404 anyway.
  if (method === "OPTIONS" || method === "TRACE" || method === "CONNECT" || (reads && !current)) return undefined;

  const ifMatch = header("if-match");
  if (ifMatch !== undefined) {
    if (!matches(ifMatch, current, strongly)) return 412;
  } else if (modifiedSince(header("if-unmodified-since"), current) === true) return 412;

  const ifNoneMatch = header("if-none-match");
  if (ifNoneMatch !== undefined) {
    const matched = matches(ifNoneMatch, current, weakly);
    if (reads) return matched ? 304 : undefined;
    // Refuse a write whose condition is malformed, or it would run with no check at all.
    return matched === false ? undefined : 412;
  }
  return reads && modifiedSince(header("if-modified-since"), current) === false ? 304 : undefined;
}

/** `undefined` when the field is malformed. */
function matches(field: string, current: Validators | undefined, same: typeof strongly): boolean | undefined {
  if (field.trim() === "*") return current !== undefined;
  const own = current?.etag === undefined ? undefined : entityTag(current.etag);
  return parseTags(field)?.some((tag) => own !== undefined && same(tag, own));
}

function strongly(a: string, b: string): boolean {
  return a === b && !a.startsWith("W/");
}

function weakly(a: string, b: string): boolean {
  return a.replace(/^W\//, "") === b.replace(/^W\//, "");
}

function parseTags(field: string): string[] | undefined {
  const tags: string[] = [];
  LIST_MEMBER.lastIndex = 0;
  while (LIST_MEMBER.lastIndex < field.length) {
    const member = LIST_MEMBER.exec(field);
    if (!member) return undefined;
    if (member[1]) tags.push(member[1]);
  }
  return tags;
}

function entityTag(etag: string): string {
  if (ONE_TAG.test(etag)) return etag;
  if (etag !== "" && !etag.startsWith("W/") && ONE_TAG.test(`"${etag}"`)) return `"${etag}"`;
  throw new TypeError(
    `${JSON.stringify(etag)} is not an entity tag. Write v1, "v1" or W/"v1", with no space or quote inside.`,
  );
}

/** `undefined` when either date is missing or the field is not an HTTP date: the condition is then ignored. */
function modifiedSince(field: string | undefined, current: Validators | undefined): boolean | undefined {
  if (field === undefined || current?.lastModified === undefined) return undefined;
  const since = parseHttpDate(field.trim());
  return since === undefined ? undefined : wholeSeconds(current.lastModified) > since;
}

/** In milliseconds, rounded down. */
function wholeSeconds(date: Date): number {
  const time = date instanceof Date ? date.getTime() : Number.NaN;
  if (Number.isNaN(time)) throw new TypeError("lastModified must be a valid Date.");
  return Math.floor(time / 1000) * 1000;
}

/** `Date.parse` would not do: it takes almost anything, and reads the asctime form as local time. */
function parseHttpDate(text: string): number | undefined {
  const parts = DATE_FORMS.map((form) => form.exec(text)?.groups).find(Boolean);
  if (!parts) return undefined;
  const { year = "", month = "", day, hour, minute, second } = parts;
  const date = new Date(0);
  date.setUTCFullYear(year.length === 2 ? fullYear(Number(year)) : Number(year), MONTHS.indexOf(month), Number(day));
  if (date.getUTCDate() !== Number(day)) return undefined;
  return date.setUTCHours(Number(hour), Number(minute), Number(second));
}

/** The latest year that ends in these digits and is at most 50 years ahead. */
function fullYear(twoDigits: number): number {
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - twoDigits) % 100);
}
