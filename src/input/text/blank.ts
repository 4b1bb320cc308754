import { setMember } from "../../formats/numeric-keys.js";
import { itemsOf } from "./list-items.js";
import { isBlank } from "./read-leaf.js";
import type { Revision } from "./revision.js";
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
export function requiredMember(
  variant: ObjectVariant,
  key: string,
  parent: TextNode,
  isForm: boolean,
  revision?: Revision,
): unknown {
  const node = parent.children?.get(key);
  const shape = variant.properties.get(key) ?? ANY;
  if (!node || !isAllBlank(node)) return undefined;
  if (mayBe(shape, "null")) return null;
  const tuple = nullTuple(shape, node);
  if (tuple || !node.children) return tuple ?? requiredBlank(shape);
  const object = shape.variants.find((candidate) => candidate.kind === "object");
  if (!object) return mayBe(shape, "array") ? [] : undefined;
  const value: Record<string, unknown> = {};
  for (const name of object.required) {
    const member = requiredMember(object, name, node, isForm, revision);
    if (member !== undefined) setMember(value, name, member);
  }
  if (isForm) addCleared(value, object, node, revision);
  for (const name of object.properties.keys()) hideInherited(value, name);
  return value;
}

/** A tuple that was sent as blanks, where each of its required items may be `null`. */
function nullTuple(shape: Shape, node: TextNode): null[] | undefined {
  const tuple = shape.variants.find((variant) => variant.kind === "array");
  const required = tuple?.prefix.slice(0, tuple.minItems) ?? [];
  if (required.length === 0 || (itemsOf(node)?.length ?? 0) < required.length) return undefined;
  return required.every((item) => mayBe(item, "null")) ? required.map(() => null) : undefined;
}

/** Adds the optional members that a form has emptied. Were they absent, a patch would keep their old values. */
export function addCleared(
  value: Record<string, unknown>,
  variant: ObjectVariant,
  parent: TextNode,
  revision?: Revision,
): void {
  for (const [key, node] of parent.children ?? []) {
    const shape = variant.properties.get(key);
    if (!shape || Object.hasOwn(value, key) || variant.required.includes(key) || !isAllBlank(node)) continue;
    const cleared = clearedValue(shape, node);
    // If a refinement refuses the empty value, the next reading is absent.
    const id = `${node.id} cleared`;
    if (cleared === undefined || revision?.turnOf(id)) continue;
    setMember(value, key, cleared);
    revision?.note(value, key, { id });
  }
}

/** `[]` for `ids[]=`, which Rails sends for a select with nothing chosen, and `null` for nullable text with no default. */
function clearedValue({ variants, default: fallback }: Shape, { children }: TextNode): [] | null | undefined {
  if (children) {
    const mayBeEmpty = variants.some((variant) => variant.kind === "array" && variant.minItems === 0);
    return mayBeEmpty && children.get("")?.values.length ? [] : undefined;
  }
  const isText = variants.some((variant) => variant.kind === "string" && variant.isText);
  return isText && fallback === undefined && variants.some(({ kind }) => kind === "null") ? null : undefined;
}

export function isAllBlank({ values, children, laterRows = [] }: TextNode): boolean {
  return values.every(isBlank) && [...(children?.values() ?? []), ...laterRows].every(isAllBlank);
}
