import { normalizePath } from "../http/path.js";

/** One segment of a path. Its text is `literals[0]`, then each parameter followed by the next literal. */
export interface Segment {
  readonly literals: readonly string[];
  readonly names: readonly string[];
  /** `{*rest}`: one parameter that takes what is left of the path, slashes included. */
  readonly rest: boolean;
}

export interface Template {
  readonly path: string;
  readonly segments: readonly Segment[];
  readonly names: readonly string[];
}

/** The names of the parameters in a path, as a union. */
export type ParameterNames<Path extends string> = Path extends `${string}{${infer Name}}${infer After}`
  ? (Name extends `*${infer Rest}` ? Rest : Name) | ParameterNames<After>
  : never;

const NAME = /^(?!__proto__$)[A-Za-z_][\w-]*$/;

/** Parses a path such as `/files/{name}.json`. A mistake throws, with its remedy. */
export function parseTemplate(path: string): Template {
  checkStart(path);
  if (/[?#]/.test(path)) throw new Error("A path holds no query or fragment. Declare a query in input.query.");
  if (normalizePath(path) === undefined) {
    throw new Error('A path holds no "." or ".." segment and no malformed % escape.');
  }

  const segments = path.slice(1).split("/").map(parseSegment);
  if (segments.slice(0, -1).some(({ rest }) => rest)) throw new Error("{*name} must be the last segment.");
  const names = segments.flatMap((segment) => segment.names);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw new Error(`The path has two parameters named {${repeated}}. Rename one.`);
  return { path, segments, names };
}

function parseSegment(text: string): Segment {
  if (/^:\w/.test(text)) throw new Error(`Parameters are written in braces: change "${text}" to "{${text.slice(1)}}".`);
  if (text.startsWith("*")) throw new Error(`A wildcard is written in braces: change "${text}" to "{*rest}".`);

  const rest = /^\{\*[^{}]*\}$/.test(text);
  const pieces = (rest ? text.replace("*", "") : text).split(/\{([^{}]*)\}/);
  const literals = pieces.filter((_, index) => index % 2 === 0);
  const names = pieces.filter((_, index) => index % 2 === 1);

  if (literals.some((literal) => /[{}]/.test(literal))) throw new Error(`The braces in "${text}" do not pair up.`);
  if (literals.slice(1, -1).includes("")) throw new Error(`Put some text between the parameters in "${text}".`);
  for (const name of names) {
    if (name.startsWith("*")) throw new Error(`{${name}} must be a whole segment.`);
    if (!NAME.test(name)) {
      throw new Error(`{${name}} is no parameter name: use letters, digits, "_" and "-". Constraints go in \`where\`.`);
    }
  }
  // Only now, so that an escaped brace stays text.
  return { literals: literals.map((literal) => normalizePath(literal) as string), names, rest };
}

/** Puts `path` below `prefix`. The path "/" of a group is the prefix itself. */
export function joinPaths(prefix: string, path: string): string {
  if (path !== "") checkStart(path);
  const base = prefix.replace(/\/$/, "");
  return (path === "/" ? base : base + path) || "/";
}

function checkStart(path: string): void {
  if (typeof path !== "string") throw new Error('A path is a string, such as "/users/{id}".');
  if (!path.startsWith("/")) throw new Error(`A path starts with a slash: write "/${path}".`);
}
