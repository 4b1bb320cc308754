import { type Field, type FieldSet, isSpread, labelOf } from "./fields.js";
import { hasNamedParts, isContainer, type Shape } from "./shape.js";
import { splitKeys } from "./tree.js";

/** Where the value of a name belongs. */
export interface Target {
  readonly keys: readonly string[];
  /** Set where the name is a field's own, so that the field's style applies to the value. */
  readonly field?: Field;
}

/**
 * Compiles the look-up from a name as sent to its place in the value. A declared name wins over its reading as
 * brackets or dots, so `"page.size"` and `"ids[]"` can be declared as they are. Throws where two fields share a name.
 */
export function compileNames(set: FieldSet, depth: number): (name: string) => Target | undefined {
  const exact = new Map<string, Target>(set.fields.map((field) => [field.name, { keys: [field.name], field }]));
  let collector: Field | undefined;
  for (const field of set.fields.filter(isSpread)) {
    const refuse = (reason: string) =>
      new Error(`${labelOf(set.place, field.name)} is exploded, and ${reason}. Give it another style.`);
    const objects = field.shape.variants.filter((variant) => variant.kind === "object");
    for (const key of new Set(objects.flatMap(({ properties }) => [...properties.keys()]))) {
      const owner = exact.get(key);
      if (owner && owner.field !== field) throw refuse(`its member "${key}" has the name of another field`);
      exact.set(key, { keys: [field.name, key] });
    }
    if (objects.some(({ rest }) => rest)) {
      if (collector || set.rest) throw refuse("is not alone in taking the fields that are not declared");
      collector = field;
    }
  }
  const parents = set.fields
    .filter(({ shape, style }) => style === "json" || takesKeys(shape))
    .map(({ name }) => name)
    .sort((one, other) => other.length - one.length);
  const { rest } = set;
  const restSeparator = rest && isContainer(rest) && (hasNamedParts(rest) ? /[.[]/ : /\[/);

  return (name) => {
    const declared = exact.get(name);
    if (declared) return declared;
    for (const parent of parents) {
      const keys = name.startsWith(parent) && splitKeys(name, parent.length, depth);
      if (keys) return { keys: [parent, ...keys] };
    }
    if (collector) return { keys: [collector.name, name] };
    if (!rest) return undefined;
    const separator = restSeparator ? name.search(restSeparator) : -1;
    const keys = separator > 0 && splitKeys(name, separator, depth);
    return { keys: keys ? [name.slice(0, separator), ...keys] : [name] };
  };
}

function takesKeys(shape: Shape): boolean {
  return isContainer(shape) || shape.variants.some((variant) => "repeatable" in variant && variant.repeatable);
}
