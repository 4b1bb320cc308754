import { setMember } from "../../formats/numeric-keys.js";
import type { FieldError } from "../../http/problem.js";
import { addCleared, isAllBlank, requiredBlank, requiredMember } from "./blank.js";
import { tickedCheckbox } from "./checkbox.js";
import { isList, itemsOf } from "./list-items.js";
import { revised } from "./other-readings.js";
import { asSent, isBlank, isJsonPart, readJson, readLeaf, textOf } from "./read-leaf.js";
import { ABSENT, fault, type Reading, type ReadOptions, reading, WRONG_VARIANT } from "./reading.js";
import type { Revision } from "./revision.js";
import {
  ANY,
  type ArrayVariant,
  isContainer,
  mayBe,
  memberOf,
  type ObjectVariant,
  type Shape,
  type Variant,
} from "./shape.js";
import { hideInherited, type Leaf, type TextNode } from "./tree.js";

const ANY_ARRAY: ArrayVariant = { kind: "array", prefix: [], rest: ANY, minItems: 0 };
const ANY_OBJECT: ObjectVariant = {
  kind: "object",
  properties: new Map(),
  required: [],
  rest: ANY,
  closed: false,
  dropped: [],
};
const OPENS_CONTAINER = /^\s*[[{]/;

/** Reads what one request sent by the shape declared for it. What does not suit is left for the schema to refuse. */
export class TreeReader {
  readonly #options: ReadOptions;
  readonly #revision: Revision | undefined;
  /** Without these, nested unions would read a node once for every combination of the members above it. */
  #choices: Map<TextNode, Map<Shape, Reading>> | undefined;

  constructor(options: ReadOptions, revision?: Revision) {
    this.#options = options;
    this.#revision = revision;
  }

  read(shape: Shape, node: TextNode): Reading {
    if (shape.style === "json" && node.parent) {
      // Ignored, members sent by bracket would be a filter that is lost without a word.
      if (node.children) {
        const faults = [fault(node, "invalid_format", "Expected one value written as JSON, received members")];
        return { value: this.read(ANY, node).value, misfit: WRONG_VARIANT, faults };
      }
      return this.#single(node, (leaf) => readJson(leaf, node, this.#options.depth));
    }
    // ANY is remembered as a choice is: every variant that does not suit a node falls back on it.
    const only = shape !== ANY && shape.variants.length === 1 && shape.variants[0];
    const chosen = only ? this.#variant(only, shape, node) : this.#choose(shape, node);
    return this.#revision ? revised(chosen, shape, node, this.#revision, this.read.bind(this)) : chosen;
  }

  /** The first variant that fits, or else the one that comes nearest. */
  #choose(shape: Shape, node: TextNode): Reading {
    this.#choices ??= new Map();
    const known = this.#choices.get(node) ?? new Map<Shape, Reading>();
    this.#choices.set(node, known);
    let best = known.get(shape);
    if (best) return best;
    // Everything fits a string, but a part that says it is JSON was meant for a container, whatever their order.
    const part = this.#jsonPart(node);
    const variants = part && OPENS_CONTAINER.test(textOf(part)) ? containersFirst(shape.variants) : shape.variants;
    for (const variant of variants) {
      const candidate = this.#variant(variant, shape, node);
      if (!best || candidate.misfit < best.misfit) best = candidate;
      if (best.misfit === 0) break;
    }
    known.set(shape, best ?? ABSENT);
    return best ?? ABSENT;
  }

  #variant(variant: Variant, shape: Shape, node: TextNode): Reading {
    if (variant.kind === "array" || variant.kind === "object") {
      const json = this.#jsonLeaf(variant, shape, node);
      if (json) return readJson(json, node, this.#options.depth);
      return variant.kind === "array" ? this.#array(variant, node) : this.#object(variant, node);
    }
    if ((variant.kind === "any" || variant.kind === "raw") && variant.repeatable) {
      if (node.children && !isList(node)) return this.#object(ANY_OBJECT, node);
      if (node.children || node.values.length > 1) return this.#array(ANY_ARRAY, node);
    }
    const ticked = this.#options.isForm && !node.children && tickedCheckbox(variant, node.values);
    if (ticked) return readLeaf(variant, ticked);
    const json = variant.kind === "any" && this.#jsonPart(node);
    return json ? readJson(json, node, this.#options.depth) : this.#single(node, (leaf) => readLeaf(variant, leaf));
  }

  /** The one value of a form field, where it is no file and its own type is JSON. */
  #jsonPart({ values, children }: TextNode): Leaf | undefined {
    const [leaf] = values;
    return typeof leaf === "object" && values.length === 1 && !children && !leaf.isFile && isJsonPart(leaf)
      ? leaf
      : undefined;
  }

  /** The one value of a form field, where it is the JSON text of this container and could not be meant as a string. */
  #jsonLeaf(variant: ArrayVariant | ObjectVariant, shape: Shape, node: TextNode): Leaf | undefined {
    const [leaf] = node.values;
    if (!this.#options.isForm || leaf === undefined || node.values.length > 1 || node.children) return undefined;
    const items = variant.kind === "array" ? variant.rest : undefined;
    if (typeof leaf !== "string" && leaf.isFile && (mayBe(shape, "file") || (items && mayBe(items, "file")))) {
      return undefined;
    }
    if (!isJsonPart(leaf) && (mayBe(shape, "string") || (items && !isContainer(items)))) return undefined;
    return textOf(leaf)
      .trimStart()
      .startsWith(items ? "[" : "{")
      ? leaf
      : undefined;
  }

  #single(node: TextNode, read: (leaf: Leaf) => Reading): Reading {
    const [leaf] = node.values;
    if (node.children) return reading(this.read(ANY, node).value, WRONG_VARIANT);
    if (leaf === undefined) return ABSENT;
    if (node.values.length === 1) return read(leaf);
    // One of the values stands in, so that the field is not also reported as missing.
    const { value } = read(node.values.find((other) => !isBlank(other)) ?? leaf);
    return { value, misfit: WRONG_VARIANT, faults: [fault(node, "repeated", "Expected one value, received several")] };
  }

  #array(variant: ArrayVariant, node: TextNode): Reading {
    if (node.isItem) return this.#single(node, notAContainer);
    const items = itemsOf(node);
    if (!items) return reading(this.#object(ANY_OBJECT, node).value, WRONG_VARIANT);
    const value: unknown[] = [];
    const faults: FieldError[] = [];
    const nulls: number[] = [];
    let misfit = 0;
    for (const item of items) {
      // In a tuple the position is the meaning, so gaps stay; in a list they close.
      while (value.length < Math.min(Number(item.key), variant.prefix.length)) value.push(undefined);
      const slot = variant.prefix[value.length];
      const read = this.read(slot ?? variant.rest, item);
      for (const found of read.faults) faults.push(found);
      if (read.value === undefined && slot && mayBe(slot, "null") && isAllBlank(item)) nulls.push(value.length);
      if (read.value === undefined) continue;
      if (read.choice) this.#revision?.note(value, value.length, read.choice);
      value.push(read.value);
      misfit += read.misfit;
    }
    if (value.every((item) => item === undefined)) return { ...ABSENT, faults };
    // Only the optional items at the end of a tuple can be left out.
    for (const at of nulls) if (at < Math.max(value.length, variant.minItems)) value[at] = null;
    return { value, misfit, faults };
  }

  #object(variant: ObjectVariant, node: TextNode): Reading {
    if (!node.children && node.parent) return this.#single(node, notAContainer);
    const value: Record<string, unknown> = {};
    const faults: FieldError[] = [];
    let misfit = 0;
    if (!node.values.every(isBlank)) faults.push(fault(node, "repeated", "Expected a value or members, received both"));
    for (const [key, child] of node.children ?? []) {
      const shape = memberOf(variant, key);
      if (!shape) {
        if (!variant.closed && (!this.#options.strict || variant.dropped.includes(key))) continue;
        faults.push(fault(child, "unrecognized_keys", "Unknown field"));
        misfit += 1;
        continue;
      }
      if (child.laterRows) faults.push(fault(child, "repeated", "Expected one value, received several"));
      const read = this.read(shape, child);
      for (const found of read.faults) faults.push(found);
      if (read.value === undefined) continue;
      // Trying a required blank as absent would only bring the same blank back.
      const isSettled = read.value === "" && variant.required.includes(key) && requiredBlank(shape) === "";
      if (read.choice && !isSettled) this.#revision?.note(value, key, read.choice);
      setMember(value, key, read.value);
      misfit += read.misfit;
    }
    const isLeftBlank = () => node.parent !== undefined && Object.keys(value).length === 0;
    // A cleared member must not bring to life an object whose required members were left blank.
    if (this.#options.isForm && (variant.required.length === 0 || !isLeftBlank()))
      addCleared(value, variant, node, this.#revision);
    if (isLeftBlank()) return { ...ABSENT, faults };
    for (const key of variant.required) {
      if (Object.hasOwn(value, key)) continue;
      const blank = requiredMember(variant, key, node, this.#options.isForm, this.#revision);
      if (blank !== undefined) setMember(value, key, blank);
      if (blank !== null) misfit += 1;
    }
    for (const key of variant.properties.keys()) hideInherited(value, key);
    return { value, misfit, faults };
  }
}

function containersFirst(variants: readonly Variant[]): Variant[] {
  const rank = ({ kind }: Variant): number => (kind === "array" || kind === "object" ? 0 : 1);
  return [...variants].sort((one, other) => rank(one) - rank(other));
}

function notAContainer(leaf: Leaf): Reading {
  return isBlank(leaf) ? ABSENT : reading(asSent(leaf), WRONG_VARIANT);
}
