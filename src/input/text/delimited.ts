import { type Decode, splitAtEquals } from "./escapes.js";
import { mayBe, partsOf, type Shape, type Variant } from "./shape.js";
import type { TextNode } from "./tree.js";

/** Puts the decoded pieces of a delimited text under `node`: items, or keys and values in turn. */
export function placePieces(node: TextNode, shape: Shape, pieces: readonly string[], whole: string): void {
  if (mayBe(shape, "object") && pieces.length % 2 === 0) {
    for (let index = 0; index < pieces.length; index += 2) {
      node.child(pieces[index] ?? "").values.push(pieces[index + 1] ?? "");
    }
  } else if (mayBe(shape, "array")) {
    for (const piece of pieces) node.values.push(piece);
  } else {
    node.values.push(whole);
  }
}

/** Puts pieces written `key=value` under `node`. */
export function placeMembers(node: TextNode, pieces: readonly string[], decode: Decode): void {
  for (const piece of pieces) {
    const [key, value] = splitAtEquals(piece);
    node.child(decode(key)).values.push(decode(value));
  }
}

/**
 * Whether an escaped comma can only be a delimiter, because no item can hold one. `URLSearchParams` escapes every
 * comma, so this lets its lists of numbers, enums and ids through.
 */
export function isCommaFree(shape: Shape): boolean {
  const itemIsFree = (item: Variant): boolean => {
    if (item.kind !== "string") return ["number", "integer", "boolean", "null"].includes(item.kind);
    if (item.values) return item.values.every((value) => !String(value).includes(","));
    return !item.isText || item.format === "uuid";
  };
  return shape.variants.every((variant) =>
    variant.kind === "array"
      ? partsOf(variant).every(({ variants }) => variants.every(itemIsFree))
      : itemIsFree(variant),
  );
}
