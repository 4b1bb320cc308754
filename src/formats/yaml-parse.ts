import { Composer, CST, type Document, Lexer, Parser } from "yaml";
import { type Problem, problem } from "../http/problem.js";
import { MAX_RECURSION, tooDeep } from "./plain-data.js";
import { positionAt } from "./position.js";
import { yamlToData } from "./yaml-data.js";

/** The library's own check for repeated keys takes quadratic time, so `yamlToData` makes it instead. */
const CORE_SCHEMA = { schema: "core", merge: false, resolveKnownTags: false, uniqueKeys: false } as const;

/** What the parser's stack holds beside the open collections: the document and a scalar. */
const STACK_SLACK = 2;

/**
 * The tokens that do not count as one. Those that open a list or a map cost twice as much. A run of spaces is always
 * beside a token that counts, line breaks are counted as characters, and `doc-mode` stands for no text.
 */
const WEIGHTS: Partial<Record<CST.TokenType, number>> = {
  "seq-item-ind": 2,
  "explicit-key-ind": 2,
  "flow-seq-start": 2,
  "flow-map-start": 2,
  space: 0,
  newline: 0,
  "doc-mode": 0,
};

/** The library's messages quote the body, so only its codes are used. */
const CAUSES: Readonly<Record<string, string>> = {
  BAD_DQ_ESCAPE: "a backslash must start an escape, or be doubled",
  BAD_INDENT: "the indentation is wrong, or a bracket is not closed",
  BLOCK_AS_IMPLICIT_KEY: "the indentation is wrong, or a value that holds a colon needs quotes",
  MISSING_CHAR: "a quote, bracket, comma, colon or space is missing",
  MULTILINE_IMPLICIT_KEY: "a key must be on one line, with a colon after it",
  TAB_AS_INDENT: "a tab cannot indent",
  TAG_RESOLVE_FAILED: "the tag is not in the core schema, or does not fit its value",
};

type Source = number | readonly number[] | { readonly offset: number };

/** Parses one untrusted YAML document into finite data no deeper than `depth`, or throws a 400 or a 413. */
export function parseYaml(text: string, depth: number, maxTokens: number): unknown {
  const limit = Math.min(depth, MAX_RECURSION);
  const [document, second] = compose(text, tokens(text, lex(text, maxTokens), limit));
  if (second) {
    throw problem(400, `A second YAML document starts at ${positionAt(text, second.range[0])}. Send only one.`);
  }
  const error = document?.errors[0] ?? document?.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (error) throw malformed(text, error.pos, error.code);
  return yamlToData(document?.contents ?? null, text, limit);
}

/**
 * The library spends up to 600 bytes and 5 µs on each token, so they are counted before any is parsed.
 * A line break counts inside a scalar too, where each line is built separately.
 */
function lex(text: string, maxTokens: number): string[] {
  const lexemes: string[] = [];
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    // The lexer puts a mark before each plain or block scalar. The mark counts for it, whatever its text looks like.
    const isScalarText = lexemes.at(-1) === CST.SCALAR;
    if (!isScalarText) count += WEIGHTS[CST.tokenType(lexeme) ?? "scalar"] ?? 1;
    for (let at = lexeme.indexOf("\n"); at !== -1; at = lexeme.indexOf("\n", at + 1)) count++;
    if (count > maxTokens) {
      const limit = `${maxTokens} tokens (scalars, punctuation marks, comments and line breaks)`;
      throw problem(413, `The YAML body has more than ${limit}. Send less, or use another format.`);
    }
    lexemes.push(lexeme);
  }
  return lexemes;
}

function compose(text: string, parsed: Iterable<CST.Token>): Iterable<Document.Parsed> {
  // Left alone, the composer goes on after a fault and builds an Error for each: a million of them for 1 MiB.
  // It catches what this throws and reports again, so the first fault is kept.
  let first: Problem | undefined;
  const onError = (source: Source, code: string, _message: string, warning?: boolean): void => {
    if (warning && code !== "TAG_RESOLVE_FAILED") return;
    first ??= malformed(text, source, code);
    throw first;
  };
  return Object.assign(new Composer(CORE_SCHEMA) as Pick<Composer, "compose">, { onError }).compose(parsed);
}

/** Stops at nesting that is surely too deep, before the composer recurses into it. */
function* tokens(text: string, lexemes: readonly string[], depth: number): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of lexemes) {
    const offset = parser.offset;
    for (const token of parser.next(lexeme)) {
      if (token.type === "error") throw malformed(text, token, "UNEXPECTED_TOKEN");
      yield token;
    }
    if (parser.stack.length > depth + STACK_SLACK) throw tooDeep(depth, positionAt(text, offset));
  }
  yield* parser.end();
}

function malformed(text: string, source: Source, code: string): Problem {
  const offset = typeof source === "number" ? source : "offset" in source ? source.offset : (source[0] ?? 0);
  const cause = CAUSES[code] ?? code.toLowerCase().replaceAll("_", " ");
  return problem(400, `Malformed YAML at ${positionAt(text, offset)}: ${cause}.`);
}
