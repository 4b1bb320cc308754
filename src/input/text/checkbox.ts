import { asSent } from "./read-leaf.js";
import { readBoolean } from "./scalar.js";
import type { Variant } from "./shape.js";
import type { Leaf } from "./tree.js";

/**
 * An unticked checkbox sends nothing, so Rails and ASP.NET add a hidden input of the same name that says "off". A ticked
 * one then sends both, in either order. Returns the checkbox's own value, or `undefined` if these are not such a pair.
 */
export function tickedCheckbox(variant: Variant, values: readonly Leaf[]): Leaf | undefined {
  if (values.length !== 2 || !("isBoolean" in variant && variant.isBoolean)) return undefined;
  const states = values.map(asSent).map((text) => typeof text === "string" && text !== "" && readBoolean(text));
  return states.includes(false) ? values[states.indexOf(true)] : undefined;
}
