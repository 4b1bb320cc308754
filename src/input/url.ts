import { escapePath, normalizePath } from "../http/path.js";
import { type Constraints, SegmentPattern } from "../routing/segment-pattern.js";
import type { Segment, Template } from "../routing/template.js";
import type { Parameters } from "./parameters/index.js";

type Values = Readonly<Record<string, unknown>>;

const LONE_SURROGATE = /\p{Surrogate}/u;

export interface UrlRecipe {
  readonly template: Template;
  readonly constraints: Constraints;
  readonly path: Parameters | undefined;
  readonly query: Parameters | undefined;
}

/** Writes the path and query that the router and the decoders would read back as `values`, or throws. */
export function writeUrl(recipe: UrlRecipe, { path = {}, query = {} }: { path?: Values; query?: Values } = {}): string {
  const texts = writeParameters(recipe, path);
  const written = recipe.template.segments.map((segment) => `/${writeSegment(segment, texts, recipe.constraints)}`);
  // A URL that starts with two slashes names another host.
  if (written.join("").startsWith("//")) throw new Error("url() cannot start a path with an empty segment.");

  if (recipe.query === undefined && Object.values(query).some((value) => value !== undefined)) {
    throw new Error("url() was given a query, but the operation declares none.");
  }
  const pairs = recipe.query?.write(query).map(([name, text]) => `${name}=${text}`) ?? [];
  return written.join("") + (pairs.length > 0 ? `?${pairs.join("&")}` : "");
}

/** The escaped text of each path parameter. */
function writeParameters({ template, path }: UrlRecipe, values: Values): Map<string, string> {
  const declared = path?.declared.map(({ name }) => name) ?? [];
  const last = template.segments.at(-1) as Segment;
  const emptyRest = last.names.filter((name) => last.rest && values[name] === "");
  // The styles refuse empty text, which only a wildcard can match, so they are shown a stand-in.
  const styled = declared.map((name) => [name, emptyRest.includes(name) ? "-" : values[name]]);
  return new Map([
    ...template.names.filter((name) => !declared.includes(name)).map((name) => writePlain(name, values[name])),
    ...(path?.write(Object.fromEntries(styled)) ?? []),
    ...emptyRest.map((name) => writePlain(name, "")),
  ]);
}

function writePlain(name: string, value: unknown): [name: string, text: string] {
  if (!["string", "number", "bigint"].includes(typeof value) || LONE_SURROGATE.test(String(value))) {
    throw new Error(`url() needs path.${name}, as well-formed text or a number.`);
  }
  return [name, encodeURIComponent(String(value))];
}

function writeSegment(segment: Segment, texts: ReadonlyMap<string, string>, constraints: Constraints): string {
  const values = segment.names
    .map((name) => texts.get(name) ?? "")
    .map((text) => (segment.rest ? text.replace(/%2F/gi, "/") : text));
  const text = segment.literals.map((literal, index) => escapePath(literal) + (values[index] ?? "")).join("");
  if (values.length === 0) return text;

  const read: string[] = [];
  const routed = normalizePath(`/${text}`)?.slice(1);
  const matches = routed !== undefined && new SegmentPattern(segment, constraints).match(routed, read, 0);
  if (!matches || values.some((value, index) => decodeURIComponent(value) !== decodeURIComponent(read[index] ?? ""))) {
    const names = segment.names.map((name) => `path.${name}`).join(" and ");
    throw new Error(`url() cannot write ${names}: the route would not match, or would read another value.`);
  }
  return text;
}
