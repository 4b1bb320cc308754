import { warn } from "./error-prefix.js";

/** What an option must be: the words for the error message, and the test. */
export type Rule = readonly [wanted: string, holds: (value: unknown) => boolean];

export const A_FUNCTION: Rule = ["a function", (value) => typeof value === "function"];
export const A_BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
/** A timer with a longer delay fires at once. */
export const A_DELAY = /* @__PURE__ */ wholeNumber(1, 2 ** 31 - 1);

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

/**
 * Throws for an option that is not in `known`. A misspelled option would otherwise be ignored in silence, and one of
 * them is `security`. `owner` is the function that takes the options, where no error prefix names it already.
 */
export function checkKeys(options: object, known: readonly string[], owner?: string, hint = ""): void {
  const fault = faultInKeys(options, known);
  if (fault === undefined) return;
  const message = owner === undefined ? fault.replace(/^./, (first) => first.toUpperCase()) : `${owner}: ${fault}`;
  throw new TypeError(`${message} ${hint}`.trimEnd());
}

/** Like {@link checkKeys}, for functions that programs already call with stray options, so it must not throw. */
export function warnOfUnknownKeys(owner: string, options: object | undefined, known: readonly string[]): void {
  const fault = options === undefined ? undefined : faultInKeys(options, known);
  if (fault !== undefined) warn(`${owner}: ${fault}`);
}

/** Makes a check like {@link warnOfUnknownKeys} for a function that requests call. It warns once, to spare the log. */
export function warningOnce(owner: string, known: readonly string[]): (options: object | undefined) => void {
  let warned = false;
  return (options) => {
    if (warned || options === undefined || faultInKeys(options, known) === undefined) return;
    warned = true;
    warnOfUnknownKeys(owner, options, known);
  };
}

function faultInKeys(options: unknown, known: readonly string[]): string | undefined {
  if (typeof options !== "object" || options === null) {
    return `its options must be an object with any of ${known.join(", ")}, not ${show(options)}.`;
  }
  const unknown = Object.keys(options).filter((key) => !known.includes(key));
  if (unknown.length === 0) return undefined;
  const choices = known.length === 0 ? "It takes no options." : `The options are ${known.join(", ")}.`;
  return `there is no option "${unknown.join('" or "')}". ${choices}`;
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
  checkKeys(options, names, owner);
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

function show(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
