import { warnOfUnknownKeys } from "../src/base/options.js";
import { originForm, pathOf } from "../src/http/target.js";
import { type Api, type Attachment, attach, type Method } from "../src/index.js";

/** The options of `mount`. */
export interface HostMountOptions {
  /** Where the API's paths start, such as `/api`. */
  readonly prefix?: string;
}

/** `attach`, with a warning that names the function which the user called. */
export function attachAs(caller: string, api: Api, options: HostMountOptions): Attachment {
  warnOfUnknownKeys(caller, options, ["prefix"]);
  return attach(api, { prefix: options.prefix });
}

/** How a host's router spells a path, where hosts differ. */
interface Syntax {
  /** The last segment for `{*name}`. */
  readonly rest: (name: string) => string;
  readonly literal?: (text: string) => string;
  /** The segments that `literal` can spell. Default: those that mean nothing special to any host's router. */
  readonly plain?: RegExp;
}

export interface HostRoute {
  readonly method: Method;
  readonly pattern: string;
}

const PLAIN = /^[\p{L}\p{N}_.~@,=-]*$/u;

/**
 * The API's routes in a host's syntax, the most specific first. A pattern only has to get the request to the API, whose
 * own router picks the operation, so a segment that a host could misread becomes a parameter.
 */
export function hostRoutes(attachment: Attachment, { rest, literal = String, plain = PLAIN }: Syntax): HostRoute[] {
  const byShape = new Map<string, HostRoute & { readonly rank: string }>();
  for (const { method, path } of attachment.routes()) {
    const segments = path.split("/").map((text, index) => {
      if (plain.test(text)) return { rank: 0, shape: text, text: literal(text) };
      const name = /\{\*?(.+?)\}/.exec(text)?.[1]?.replaceAll("-", "_") ?? `segment${index}`;
      return text.startsWith("{*")
        ? { rank: 2, shape: "*", text: rest(name) }
        : { rank: 1, shape: ":", text: `:${name}` };
    });
    const shape = `${method} ${segments.map((segment) => segment.shape).join("/")}`;
    const pattern = segments.map(({ text }) => text).join("/");
    if (!byShape.has(shape)) byShape.set(shape, { method, pattern, rank: segments.map(({ rank }) => rank).join("") });
  }
  return [...byShape.values()].sort((a, b) => a.rank.localeCompare(b.rank));
}

/** What is left of a request target after its first `count` path segments, and those segments. */
export function splitTarget(target: string, count: number): [outer: string, inner: string] {
  if (count <= 0) return ["", target];
  const whole = originForm(target);
  const outer = pathOf(whole)
    .split("/", count + 1)
    .join("/");
  const inner = whole.slice(outer.length);
  return [outer, inner.startsWith("/") ? inner : `/${inner}`];
}

export function countSegments(path: string): number {
  return path === "" || path === "/" ? 0 : path.split("/").length - 1;
}
