import type { Parameters } from "../input/parameters/index.js";
import { normalizePath } from "./normalize.js";
import { type Constraints, SegmentPattern } from "./segment-pattern.js";
import type { Segment, Template } from "./template.js";

type Values = Readonly<Record<string, unknown>>;

export interface UrlRecipe {
  readonly template: Template;
  readonly constraints: Constraints;
  readonly path: Parameters | undefined;
  readonly query: Parameters | undefined;
}

/** Writes the path and query that the router and the decoders would read back as `values`, or throws. */
export function writeUrl(recipe: UrlRecipe, { path = {}, query = {} }: { path?: Values; query?: Values } = {}): string {
  const declared = new Set(recipe.path?.declared.map(({ name }) => name));
  const texts = new Map(recipe.path?.write(pick(path, (name) => declared.has(name))));
  for (const name of recipe.template.names) {
    if (path[name] === undefined && !texts.has(name)) throw new Error(`url() needs path.${name}.`);
    if (!declared.has(name)) texts.set(name, encodeURIComponent(String(path[name])));
  }
  const written = recipe.template.segments.map((segment) => `/${writeSegment(segment, texts, recipe.constraints)}`);
  // A URL that starts with two slashes names another host.
  if (written.join("").startsWith("//")) throw new Error("url() cannot start a path with an empty segment.");

  if (recipe.query === undefined && Object.values(query).some((value) => value !== undefined)) {
    throw new Error("url() was given a query, but the operation declares none.");
  }
  const pairs = recipe.query?.write(query).map(([name, text]) => `${name}=${text}`) ?? [];
  return written.join("") + (pairs.length > 0 ? `?${pairs.join("&")}` : "");
}

function writeSegment(segment: Segment, texts: ReadonlyMap<string, string>, constraints: Constraints): string {
  const values = segment.names
    .map((name) => texts.get(name) ?? "")
    .map((text) => (segment.rest ? text.replace(/%2F/gi, "/") : text));
  const text = segment.literals.map((literal, index) => escapeLiteral(literal) + (values[index] ?? "")).join("");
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

/** A literal is in the router's form, in which some escapes are left. */
function escapeLiteral(literal: string): string {
  return encodeURI(literal).replaceAll("%25", "%");
}

function pick(values: Values, keep: (name: string) => boolean): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => keep(name)));
}
