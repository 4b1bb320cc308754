import { isRecord } from "../../../openapi/json-schema.js";
import type { Limits } from "../../http/limits.js";
import type { FieldError } from "../../http/problem.js";
import { isCommaFree, placePieces } from "./delimited.js";
import { type Decode, type Pair, tooManyFields } from "./escapes.js";
import type { Field, FieldSet } from "./fields.js";
import { nodeAt } from "./list-items.js";
import { compileNames } from "./names.js";
import { isJsonPart, textOf } from "./read-leaf.js";
import { TreeReader } from "./read-tree.js";
import type { Revision } from "./revision.js";
import { isContainer } from "./shape.js";
import { type Leaf, TextNode } from "./tree.js";

export interface PairOptions {
  readonly limits: Limits;
  /** Refuse names that the schema does not know. */
  readonly strict?: boolean | undefined;
  /** Names that something else reads: neither refused nor delivered, unless the schema declares them. */
  readonly allowed?: readonly string[] | undefined;
}

export interface ErrorSink {
  addError(error: FieldError): void;
}

export type PairReader = (
  pairs: Iterable<Pair<Leaf>>,
  decode: Decode,
  errors: ErrorSink,
  revision?: Revision,
) => Record<string, unknown>;

type Split = (text: string, decode: Decode, most: number) => string[];

/** Compiles the general reader of named values: a query, a form or cookies. */
export function compilePairReader(set: FieldSet, { limits, strict = false, allowed = [] }: PairOptions): PairReader {
  const targetOf = compileNames(set, limits.depth);
  const splits = new Map(set.fields.map((field) => [field, splitOf(field)]));
  const skipped = new Set(allowed.filter((name) => !set.fields.some((field) => field.name === name)));
  const options = { depth: limits.depth, strict, isForm: set.place === "body" };
  const subject = set.place === "body" ? "form" : set.place;
  const most = Math.min(limits.fields + 1, 2 ** 31);

  return (pairs, decode, errors, revision) => {
    const root = new TextNode(set.place);
    let count = 0;
    for (const [name, sent] of pairs) {
      if (++count > limits.fields) throw tooManyFields(subject, limits.fields);
      const value = typeof sent === "string" ? decode(sent) : sent;
      if (skipped.has(name)) continue;
      const { keys, field } = targetOf(name) ?? { keys: [name] };
      const node = nodeAt(root, set.shape, keys);
      const split = field && splits.get(field);
      if (!split || (typeof value !== "string" && (value.isFile || isJsonPart(value)))) {
        node.values.push(value);
      } else if (textOf(value) !== "") {
        // Each piece counts as a field: a delimiter must not be a way round the limit.
        const pieces = split(textOf(sent), decode, most);
        count += pieces.length - 1;
        if (count > limits.fields) throw tooManyFields(subject, limits.fields);
        placePieces(node, field.shape, pieces, textOf(value));
      }
    }
    const { value, faults } = new TreeReader(options, revision).read(set.shape, root);
    // A revision reads the request a second time, and its faults are reported already.
    if (!revision) for (const fault of faults) errors.addError(fault);
    return isRecord(value) ? value : {};
  };
}

/** A space or a pipe is escaped even as a delimiter, so it is found after decoding; a comma is found before. */
function splitOf({ style, explode, shape }: Field): Split | undefined {
  if (style === "spaceDelimited") return (text, decode, most) => decode(text).split(" ", most);
  if (style === "pipeDelimited") return (text, decode, most) => decode(text).split("|", most);
  if (style !== "form" || explode || !isContainer(shape)) return undefined;
  if (isCommaFree(shape)) return (text, decode, most) => decode(text).split(",", most);
  return (text, decode, most) => text.split(",", most).map(decode);
}
