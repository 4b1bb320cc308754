import { isJsonPart, textOf } from "./read-leaf.js";
import type { Reading } from "./reading.js";
import type { Revision } from "./revision.js";
import { fitsScalar, readScalar } from "./scalar.js";
import { mayBe, type Shape } from "./shape.js";
import type { TextNode } from "./tree.js";

type Read = (shape: Shape, node: TextNode) => Reading;

/** `chosen`, or a later reading of the same node where the schema has refused the earlier ones. */
export function revised(chosen: Reading, shape: Shape, node: TextNode, revision: Revision, read: Read): Reading {
  const current = revisedScalar(chosen, shape, node, revision);
  const documented = shape.variants.flatMap((variant) => (variant.kind === "raw" && variant.documented) || [])[0];
  if (documented === undefined || current.choice || current.value === undefined) return current;

  // A preprocessor gets the text first. Many only deal with blanks or make lists, and leave a number as text.
  const typed = read(documented, node);
  if (typed.faults.length > 0 || JSON.stringify(typed.value) === JSON.stringify(current.value)) return current;
  const id = `${node.id} typed`;
  // After any other fault the preprocessor has converted the text, and a number could mean something else to it.
  return revision.turnOf(id) > 0 ? typed : { ...current, choice: { id, ifWrongType: true, isUntyped: true } };
}

function revisedScalar(chosen: Reading, shape: Shape, node: TextNode, revision: Revision): Reading {
  const [leaf] = node.values;
  const { value } = chosen;
  if (value === undefined || (typeof value === "object" && value !== null)) return chosen;
  if (leaf === undefined || node.values.length > 1 || isJsonPart(leaf)) return chosen;
  const readings = readingsOf(shape, textOf(leaf), value);
  const { id } = node;
  const isUntyped = mayBe(shape, "raw") || mayBe(shape, "any");
  const turn = Math.min(revision.turnOf(id), readings.length - 1);
  return { ...chosen, value: readings[turn], ...(turn < readings.length - 1 && { choice: { id, isUntyped } }) };
}

/** Every value that `text` may stand for, beginning with `first`, the one that the reader chose. */
function readingsOf(shape: Shape, text: string, first: unknown): unknown[] {
  if (text === "") return [first, undefined];
  const others = shape.variants.flatMap((variant) => {
    if (!("inBounds" in variant)) return "repeatable" in variant ? [text] : [];
    const value = readScalar(variant, text);
    return fitsScalar(variant, value, "") ? [value] : [];
  });
  return [...new Set([first, ...others])];
}
