import type { Context } from "../../index.js";

/** What an option must be: the words for the error, and the test. */
export type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

/** Requests to leave alone: exact paths and route templates, or a test of your own. */
export type Exclusion = readonly string[] | ((ctx: Context) => boolean);

export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

export const A_FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
export const A_BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
export const AN_EXCLUSION: Rule = [
  'a function, or an array of paths or route templates such as "/health" or "/files/{*rest}"',
  (value) => typeof value === "function" || isListOf(value, /^\/(?:[^*?]|(?<=\{)\*)*$/),
];
/** A timer with a longer delay fires at once. */
export const A_DELAY = wholeNumber(1, 2 ** 31 - 1);

export function wholeNumber(least: number, most: number): Rule {
  return [
    `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  ];
}

export function oneOf(...choices: readonly unknown[]): Rule {
  return [`one of ${choices.map(show).join(", ")}`, (value) => choices.includes(value)];
}

export function textLike(pattern: RegExp, wanted: string): Rule {
  return [wanted, (value) => typeof value === "string" && pattern.test(value)];
}

export function isListOf(value: unknown, pattern: RegExp): boolean {
  return Array.isArray(value) && value.every((member) => typeof member === "string" && pattern.test(member));
}

/** Throws at the first option that is unknown, missing or of the wrong kind. `undefined` counts as left out. */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options,
  rules: Readonly<Record<keyof NoInfer<Options>, Rule>>,
  required: readonly (keyof NoInfer<Options>)[] = [],
): void {
  const names = Object.keys(rules);
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${owner}: call it with an object of options (${names.join(", ")}), not ${show(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`${owner}: there is no option "${unknown}". The options are ${names.join(", ")}.`);
  }
  for (const name of names as (keyof Options & string)[]) {
    const [wanted, holds] = rules[name];
    const value = options[name];
    if ((value !== undefined || required.includes(name)) && !holds(value)) {
      // A connection string given in place of a client may hold a password.
      const given = name === "redis" ? "" : `, not ${show(value)}`;
      throw new TypeError(`${owner}: ${name} must be ${wanted}${given}.`);
    }
  }
}

export function toExclusionTest(exclude: Exclusion | undefined): (ctx: Context) => boolean {
  if (exclude === undefined) return () => false;
  // An async function's promise must not pass for a yes, and exempt every request.
  if (typeof exclude === "function") return (ctx) => exclude(ctx) === true;
  const paths = new Set<string | undefined>(exclude);
  return (ctx) => paths.has(ctx.path) || paths.has(ctx.operation?.path);
}

function show(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
