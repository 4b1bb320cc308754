import type { Style, Styles, Values } from "./call.js";
import { isContainer, membersOf, refuse, textOf, toJson } from "./values.js";

/** Fills a template. A value that would reach another route, or be read as another value, is refused. */
export function writePath(template: string, values: Values, styles: Styles = {}): string {
  return template.replace(/[^/]+/g, (segment) => {
    let first = true;
    const text = segment.replace(/([^{]*)\{(\*?)(.+?)\}/g, (_, before: string, rest: string, name: string) => {
      const written = writeText(`path.${name}`, name, values[name] ?? "", styles[name], encodeURIComponent);
      // Within a segment, the server splits at the last separator.
      const splits = !first && (before + decodeURI(written)).slice(1, -1).includes(before);
      if (!written || splits) refuse(`path.${name}`, splits ? `it holds "${before}"` : "it is empty");
      first = false;
      return before + (rest ? written.replaceAll("%2F", "/") : written);
    });
    // URLs resolve dot segments, and a leading slash could name another host.
    return /^\/|(^|\/)\.\.?(\/|$)/.test(text) ? refuse(`path ${segment}`, "it would change the route") : text;
  });
}

/** One parameter as the single text of a path, a header or a cookie. */
function writeText(
  where: string,
  name: string,
  value: unknown,
  hint: Style | undefined,
  encodePiece: (text: string) => string,
  named = hint?.style === "matrix",
): string {
  const style = hint?.style;
  const explode = hint?.explode;
  const isObject = isContainer(value) && !Array.isArray(value);
  const separator = explode && named ? ";" : explode && style === "label" ? "." : ",";
  const label = named ? `;${name}=` : style === "label" ? "." : "";
  if (style === "json") return label + encodePiece(asciiJson(value, where));
  if (!isContainer(value)) return label + encodePiece(textOf(value));
  if ((isObject || named) && !hint) refuse(where, "it needs `styles`");

  const piece = (item: unknown): string => {
    const text = encodePiece(textOf(item));
    return isContainer(item) || text.includes(separator) ? refuse(where, "its style cannot hold it") : text;
  };
  const pieces = nonEmpty(value, where).map(([key, item]) =>
    isObject ? piece(key) + (explode ? "=" : ",") + piece(item) : piece(item),
  );
  return named && explode
    ? pieces.map((text) => (isObject ? ";" : label) + text).join("")
    : label + pieces.join(separator);
}

/** A header cannot hold what is beyond Latin-1. */
const asciiJson = (value: unknown, where: string): string =>
  toJson(value, where).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** An empty list or object leaves no trace in text, so the server would apply the default in its place. */
function nonEmpty(value: object, where: string): [string, unknown][] {
  const members = membersOf(value);
  return members.length ? members : refuse(where, "it is empty; pass undefined");
}

/** The members of a list or an object under bracketed names, which the server reads whatever the declared style. */
export function bracketed(name: string, value: object): [string, unknown][] {
  return nonEmpty(value, name).map(([key, member]) => [
    /^$|]/.test(key) ? refuse(name, `it holds the key "${key}"`) : `${name}[${key}]`,
    member,
  ]);
}

export function writeQuery(values: Values, styles: Styles = {}): string {
  const pairs = (name: string, value: unknown): string[] =>
    isContainer(value)
      ? bracketed(name, value).flatMap(([inner, member]) => pairs(inner, member))
      : [`${encodeURIComponent(name)}=${encodeURIComponent(textOf(value))}`];

  // Items that no style would split or skip can take the usual form, a repeated name.
  return membersOf(values)
    .flatMap(([name, value]) =>
      styles[name]?.style === "json"
        ? pairs(name, toJson(value, name))
        : Array.isArray(value) &&
            value.length &&
            value.every((item) => item !== undefined && !isContainer(item) && !/^$|[, |]/.test(textOf(item)))
          ? value.flatMap((item) => pairs(name, item))
          : pairs(name, value),
    )
    .join("&");
}

export function writeHeaders(headers: Headers, values: Values, styles: Styles = {}): void {
  for (const [name, value] of membersOf(values)) {
    // HTTP trims a value, and each item of a list.
    const check = (text: string): string =>
      /^\s|\s$|[^\t -\xff]/.test(text) ? refuse(`headers.${name}`, "its style cannot hold it") : text;
    headers.set(name, writeText(`headers.${name}`, name, value, styles[name], check));
  }
}

/** Cookies are written as the matrix style writes a path: `;name=value`. */
export function writeCookies(headers: Headers, values: Values, styles: Styles = {}): void {
  for (const [name, value] of membersOf(values)) {
    const text = writeText(`cookies.${name}`, name, value, styles[name], encodeURIComponent, true);
    // Of two with one name the first counts, so the call's own go before the client's.
    headers.set("cookie", [...text.split(";"), headers.get("cookie")].filter(Boolean).join("; "));
  }
}
