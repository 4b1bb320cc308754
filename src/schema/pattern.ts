/** One class, escape, group opening or character of a regular expression. A letter in `\x41` or `(?<id>` is no literal. */
const TOKEN =
  /\[(?:\\.|[^\]\\])*\]|\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Za-z]|.)|\(\?<[^=!>][^>]*>|./gsu;

const LINE_END = "[\\n\\r\\u2028\\u2029]";

/** What each flag means for a token, written so that it needs no flag. */
const SPELLED_OUT: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  s: { ".": "[\\s\\S]" },
  m: { "^": `(?<=^|${LINE_END})`, $: `(?=$|${LINE_END})` },
};

/** A JSON Schema `pattern`, which can have no flags, that matches what `regex` matches. Undefined if there is none. */
export function patternOf(regex: RegExp): string | undefined {
  const { flags } = regex;
  if (flags.includes("v")) return undefined;
  const source = inUnicodeSyntax(regex.source);
  if (!/[imsy]/.test(flags)) return source;
  // Modifiers such as `(?-i:…)` turn a flag off for part of the expression.
  if (/\(\?[ims-]+:/.test(source)) return undefined;

  const tokens = Array.from(source.matchAll(TOKEN), ([token]) => {
    const spelled = [...flags].map((flag) => SPELLED_OUT[flag]?.[token]).find(Boolean);
    return spelled ?? (flags.includes("i") ? inEitherCase(token, flags.includes("u") ? "u" : "") : token);
  });
  if (tokens.includes(undefined)) return undefined;
  return flags.includes("y") ? `^(?:${tokens.join("")})` : tokens.join("");
}

/** Validators compile a pattern with the flag `u`, under which `\@`, `[\w-.]` and a lone `{` are syntax errors. */
function inUnicodeSyntax(source: string): string {
  if (compilePattern(source)) return source;
  const unescaped = (token: string) => (/^\\[^\da-zA-Z^$\\.*+?()[\]{}|/]$/.test(token) ? token.slice(1) : token);
  const inClass = (members: string) =>
    members.replace(/\\[dDsSwW]-|-(?=\\[dDsSwW])|\\./gs, (token) =>
      token.endsWith("-") ? token.replace(/\\?-$/, "\\-") : unescaped(token),
    );
  const strict = source.replace(/\[(?:\\.|[^\]\\])*\]|\\.|\{\d+(?:,\d*)?\}|[{}\]]/gs, (token) => {
    if (token.startsWith("[")) return inClass(token);
    return token.length === 1 ? `\\${token}` : unescaped(token);
  });
  return compilePattern(strict) ? strict : source;
}

function inEitherCase(token: string, flags: string): string | undefined {
  // A back-reference would have to match its group in another case.
  if (/^\\[1-9k]/.test(token)) return undefined;
  if (/^(?:[\0-@\]-`{-~]|\(\?<.*|\\[bB])$/.test(token)) return token;

  // The engine knows which letters fold to which, so it is asked about each one.
  const [exact, folded] = [new RegExp(`^${token}$`, flags), new RegExp(`^${token}$`, `${flags}i`)];
  const differing = casedLetters().filter((letter) => exact.test(letter) !== folded.test(letter));
  if (differing.length === 0) return token;
  const isNegated = token.startsWith("[^");
  if (differing.some((letter) => folded.test(letter) === isNegated)) return undefined;

  if (!token.startsWith("[")) return `[${token}${asRanges(differing)}]`;
  // A dash that ends the class must stay last, or it would make a range.
  const end = /(?<!\\)(?:\\\\)*-\]$/.test(token) ? -2 : -1;
  return token.slice(0, end) + asRanges(differing) + token.slice(end);
}

/** Writes `ABCD` as `A-D`. */
function asRanges(letters: readonly string[]): string {
  const follows = (index: number) => letters[index]?.codePointAt(0) === Number(letters[index - 1]?.codePointAt(0)) + 1;
  const marked = letters.map((letter, index) => (follows(index) && follows(index + 1) ? "-" : letter));
  return marked.join("").replace(/-+/g, "-");
}

let cased: string[] | undefined;

/** Every character that has another case. None lies beyond the first two planes of Unicode. */
function casedLetters(): string[] {
  if (cased) return cased;
  cased = [];
  for (let code = 0; code < 0x20000; code++) {
    const character = String.fromCodePoint(code);
    if (/\p{Changes_When_Casemapped}/u.test(character)) cased.push(character);
  }
  return cased;
}

/** Compiles a JSON Schema `pattern` as validators do, with the flag `u`. Undefined if it is not valid so. */
export function compilePattern(pattern: string): RegExp | undefined {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return undefined;
  }
}
