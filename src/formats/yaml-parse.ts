import { Composer, type CST, type Document, Lexer, Parser } from "yaml";
import { type Problem, problem } from "../http/problem.js";
import { MAX_RECURSION, tooDeep } from "./plain-data.js";
import { positionAt } from "./position.js";
import { yamlToData } from "./yaml-data.js";

/** The library's own check for repeated keys takes quadratic time, so `yamlToData` makes it instead. */
const CORE_SCHEMA = { schema: "core", merge: false, resolveKnownTags: false, uniqueKeys: false } as const;

/** What the parser's stack holds beside the open collections: the document and a scalar. */
const STACK_SLACK = 2;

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

/** Parses one untrusted YAML document into finite data no deeper than `depth`, or throws a 400. */
export function parseYaml(text: string, depth: number): unknown {
  const limit = Math.min(depth, MAX_RECURSION);
  const [document, second] = compose(text, limit);
  if (second) {
    throw problem(400, `A second YAML document starts at ${positionAt(text, second.range[0])}. Send only one.`);
  }
  const error = document?.errors[0] ?? document?.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (error) throw malformed(text, error.pos, error.code);
  return yamlToData(document?.contents ?? null, text, limit);
}

function compose(text: string, depth: number): Iterable<Document.Parsed> {
  // Left alone, the composer goes on after a fault and builds an Error for each: a million of them for 1 MiB.
  // It catches what this throws and reports again, so the first fault is kept.
  let first: Problem | undefined;
  const onError = (source: Source, code: string, _message: string, warning?: boolean): void => {
    if (warning && code !== "TAG_RESOLVE_FAILED") return;
    first ??= malformed(text, source, code);
    throw first;
  };
  return Object.assign(new Composer(CORE_SCHEMA) as Pick<Composer, "compose">, { onError }).compose(
    tokens(text, depth),
  );
}

/** Stops at nesting that is surely too deep, before the composer recurses into it. */
function* tokens(text: string, depth: number): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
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
