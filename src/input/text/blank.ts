import { setMember } from "../../formats/numeric-keys.js";
import { isBlank } from "./read-leaf.js";
import { ANY, mayBe, type ObjectVariant, type Shape } from "./shape.js";
import { hideInherited, type TextNode } from "./tree.js";

/**
 * What a blank stands for in a field that may not be absent: `null` if that is allowed, or else `""` for a string and `[]`
 * for a list. The schema then gives its own message, as in `.min(1, "Enter your name")`. Otherwise `undefined`.
 */
export function requiredBlank(shape: Shape): null | "" | [] | undefined {
  if (mayBe(shape, "null")) return null;
  if (shape.variants.some((variant) => variant.kind === "string" && variant.isText)) return "";
  return mayBe(shape, "array") ? [] : undefined;
}

/** The value of a required member that was read as absent. It is `undefined` unless it was sent, with only blanks. */
export function requiredMember(variant: ObjectVariant, key: string, parent: TextNode): unknown {
  const node = parent.children?.get(key);
  const shape = variant.properties.get(key) ?? ANY;
  if (!node || !isAllBlank(node)) return undefined;
  if (!node.children || mayBe(shape, "null")) return requiredBlank(shape);
  const object = shape.variants.find((candidate) => candidate.kind === "object");
  if (!object) return mayBe(shape, "array") ? [] : undefined;
  const value: Record<string, unknown> = {};
  for (const name of object.required) {
    const member = requiredMember(object, name, node);
    if (member !== undefined) setMember(value, name, member);
  }
  for (const name of object.properties.keys()) hideInherited(value, name);
  return value;
}

function isAllBlank({ values, children, laterRows = [] }: TextNode): boolean {
  return values.every(isBlank) && [...(children?.values() ?? []), ...laterRows].every(isAllBlank);
}
