import type { Rule } from "../../base/options.js";
import { isListOf } from "../../base/options.js";
import type { Context } from "../../index.js";

/** Requests to leave alone: exact paths and route templates, or a test of your own. */
export type Exclusion = readonly string[] | ((ctx: Context) => boolean);

export const AN_EXCLUSION: Rule = [
  'a function, or an array of paths or route templates such as "/health" or "/files/{*rest}"',
  (value) => typeof value === "function" || isListOf(value, /^\/(?:[^*?]|(?<=\{)\*)*$/),
];

export function toExclusionTest(exclude: Exclusion | undefined): (ctx: Context) => boolean {
  if (exclude === undefined) return () => false;
  // An async function's promise must not pass for a yes, and exempt every request.
  if (typeof exclude === "function") return (ctx) => exclude(ctx) === true;
  const paths = new Set<string | undefined>(exclude);
  return (ctx) => paths.has(ctx.path) || paths.has(ctx.operation?.path);
}
