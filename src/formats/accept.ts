/** One member of an Accept header. Parameters other than the weight are dropped: no format depends on them. */
interface MediaRange {
  readonly type: string;
  readonly q: number;
}

/** How much a client wants a type: by weight first, then by how exactly it named the type. */
interface Preference {
  readonly q: number;
  readonly exactness: number;
}

const UNWANTED: Preference = { q: 0, exactness: 0 };
const QUOTED_STRING = /"(?:[^"\\]|\\.?)*"?/g;
const SUFFIX = /\+(json|cbor|yaml)$/;

/** The type whose syntax a suffix promises (RFC 6839): `application/json` for `application/vnd.x+json`. */
export function suffixBase(type: string): string | undefined {
  const suffix = SUFFIX.exec(type)?.[1];
  return suffix && `application/${suffix}`;
}

/** The one of `offered` (lower case, no parameters) that `accept` prefers. A tie goes to the earlier offer. */
export function preferredType(accept: string, offered: Iterable<string>): string | undefined {
  const ranges = parseAccept(accept);
  let best: string | undefined;
  let bestPreference = UNWANTED;
  for (const type of offered) {
    const preference = preferenceFor(type, ranges);
    if (preference.q > 0 && outranks(preference, bestPreference)) {
      best = type;
      bestPreference = preference;
    }
  }
  return best;
}

function parseAccept(accept: string): MediaRange[] {
  const members = accept.toLowerCase().replace(QUOTED_STRING, "").split(",");
  return members.map((member) => {
    const [type = "", ...parameters] = member.split(";").map((part) => part.trim());
    const q = Number.parseFloat(parameters.find((parameter) => parameter.startsWith("q="))?.slice(2) ?? "1");
    return { type, q: Number.isNaN(q) ? 1 : Math.min(q, 1) };
  });
}

/** The most specific range decides (RFC 9110, section 12.5.1). */
function preferenceFor(type: string, ranges: readonly MediaRange[]): Preference {
  const named = (exactness: number, matches: (range: string) => boolean): Preference | undefined => {
    const weights = ranges.filter((range) => matches(range.type)).map((range) => range.q);
    return weights.length > 0 ? { q: weights.reduce((a, b) => Math.max(a, b)), exactness } : undefined;
  };
  const exact = named(4, (range) => range === type);
  if (exact) return exact;

  const family = `${type.slice(0, type.indexOf("/"))}/*`;
  const wildcard = named(2, (range) => range === family) ?? named(1, (range) => range === "*/*") ?? UNWANTED;
  // A suffix can only speak for a format: to refuse `application/vnd.x+json` is not to refuse JSON.
  const suffixed = named(3, (range) => suffixBase(range) === type) ?? UNWANTED;
  return outranks(suffixed, wildcard) ? suffixed : wildcard;
}

function outranks(a: Preference, b: Preference): boolean {
  return a.q === b.q ? a.exactness > b.exactness : a.q > b.q;
}
