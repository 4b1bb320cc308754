import { parseJson } from "../../formats/json.js";
import { Problem, problem } from "../../http/problem.js";
import { ABSENT, type Reading, reading, WRONG_VARIANT } from "./reading.js";
import { fitsScalar, readScalar } from "./scalar.js";
import type { FileVariant, OpaqueVariant, ScalarVariant } from "./shape.js";
import type { Leaf, TextNode } from "./tree.js";

export function isBlank(leaf: Leaf): boolean {
  return typeof leaf === "string" ? leaf === "" : leaf.isBlank;
}

export function textOf(leaf: Leaf): string {
  return typeof leaf === "string" ? leaf : leaf.text();
}

/** The leaf as it was sent, for a schema that takes anything or is about to refuse it. */
export function asSent(leaf: Leaf): string | File {
  return typeof leaf !== "string" && leaf.isFile ? leaf.file() : textOf(leaf);
}

export function isJsonPart(leaf: Leaf): boolean {
  return typeof leaf !== "string" && (leaf.type === "application/json" || leaf.type?.endsWith("+json") === true);
}

/** Reads one value as a variant that has no parts. */
export function readLeaf(variant: ScalarVariant | FileVariant | OpaqueVariant, leaf: Leaf): Reading {
  switch (variant.kind) {
    case "file":
      if (isBlank(leaf)) return ABSENT;
      if (typeof leaf !== "string" && (leaf.isFile || leaf.type !== undefined)) return reading(leaf.file());
      return reading(textOf(leaf), WRONG_VARIANT);
    case "any":
    case "raw":
      return variant.blankIsAbsent && isBlank(leaf) ? ABSENT : reading(asSent(leaf));
    default: {
      const text = asSent(leaf);
      if (typeof text !== "string") return reading(text, WRONG_VARIANT);
      const value = readScalar(variant, text);
      if (value === undefined) return ABSENT;
      if (fitsScalar(variant, value, text)) return reading(value);
      return reading(value, variant.values || variant.kind === "null" ? WRONG_VARIANT : 1);
    }
  }
}

export function readJson(leaf: Leaf, node: TextNode, depth: number): Reading {
  if (isBlank(leaf)) return ABSENT;
  const text = textOf(leaf);
  try {
    return reading(parseJson(text, depth));
  } catch (error) {
    throw error instanceof Problem ? problem(error.status, `In ${node.location}: ${error.message}`) : error;
  }
}
