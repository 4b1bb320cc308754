import { $ZodCheckOverwrite, type $ZodObjectDef, type $ZodType, type $ZodUnionDef } from "zod/v4/core";
import { withoutToJson } from "../plain.js";
import { checkingSecretTags, keepingZodsChoice } from "./branch-choice.js";
import { withBudget } from "./budget.js";
import {
  alwaysDefers,
  type Check,
  checksOf,
  conversion,
  copyOf,
  defOf,
  opaque,
  run,
  targetOf,
  viewOf,
} from "./internals.js";
import { intersectionOf } from "./intersection.js";
import { isShapeless } from "./kinds.js";
import { type Mark, markOf } from "./metadata.js";
import { anything, lazy, optional, union } from "./nodes.js";
import { formsOf, mapChildren } from "./tree.js";
import { sidesOfIntersection } from "./two-sided.js";
import { keepsItsTags } from "./unions.js";

export type Rewrite = (schema: $ZodType) => $ZodType;

/** Applies `rule` once to each schema that it asks for. A schema met inside itself becomes a lazy reference. */
export function rewriter(rule: (schema: $ZodType, rewrite: Rewrite) => $ZodType): Rewrite {
  const results = new Map<$ZodType, $ZodType | undefined>();
  const rewrite: Rewrite = (schema) => {
    if (!results.has(schema)) {
      results.set(schema, undefined);
      results.set(schema, rule(schema, rewrite));
    }
    return results.get(schema) ?? lazy(() => rewrite(schema));
  };
  return rewrite;
}

/** The rule for a schema that needs no conversion: rewrite its children, and leave out the fields marked `mark`. */
export function rebuild(schema: $ZodType, rewrite: Rewrite, mark?: Mark): $ZodType {
  const def = defOf(schema);
  const checks = checksOf(schema);
  switch (def.type) {
    case "object":
      return rebuildObject(schema, def, rewrite, mark);
    case "intersection":
      return intersectionOf(mark ? sidesOfIntersection(schema) : [def.left, def.right], rewrite, checks, mark);
    case "lazy": {
      const target = rewrite(targetOf(schema));
      return checks.length === 0 ? target : lazy(() => target, checks);
    }
    case "union":
      if (("discriminator" in def || def.inclusive === false) && keepsItsTags(def, mark)) break;
      return firstFitting(def, checks, rewrite, mark);
    case "readonly": {
      if (!formsOf(schema).some(isShapeless)) break;
      // Zod would freeze bytes too, which throws.
      const innerType = rewrite(def.innerType);
      const freeze = (value: unknown) => (ArrayBuffer.isView(value) ? value : Object.freeze(value));
      const frozen = conversion(innerType, freeze, anything(checks));
      return opaque(copyOf(schema, { innerType }), (payload, context) => run(frozen, payload, context));
    }
    case "undefined":
    case "void":
      // Zod wants the key to be there, but no format can send one that holds `undefined`.
      return optional(copyOf(schema, {}));
    case "transform": {
      if (!alwaysDefers(schema)) break;
      const direct = conversion(anything(), def.transform, anything(checks));
      return viewOf(schema, (payload, context) => run(direct, payload, context));
    }
  }
  return withBudget(
    schema,
    mapChildren(def, (child) => rewrite(child)),
  );
}

/** The union `def` as one that takes the first branch that fits. */
export function firstFitting(def: $ZodUnionDef, checks: Check[], rewrite: Rewrite, mark: Mark | undefined): $ZodType {
  const build = (options: readonly $ZodType[]) => union(options, checks, def.error);
  if (!mark) return build(def.options.map(rewrite));
  const options = def.options.map((option) =>
    mark === "writeOnly" ? checkingSecretTags(def, option, rewrite(option)) : rewrite(option),
  );
  return keepingZodsChoice(def.options, options, mark, build);
}

function rebuildObject(schema: $ZodType, def: $ZodObjectDef, rewrite: Rewrite, mark: Mark | undefined): $ZodType {
  const isWithheld = (field: $ZodType) => mark !== undefined && Boolean(markOf(field, mark));
  const entries = Object.entries(def.shape);
  const withheld = entries.filter(([, field]) => isWithheld(field)).map(([name]) => name);
  const kept = entries.filter(([name]) => !withheld.includes(name)).map(([name, field]) => [name, rewrite(field)]);
  const catchall = def.catchall && !isWithheld(def.catchall) ? rewrite(def.catchall) : undefined;
  const checks = checksOf(schema);

  if (catchall && withheld.length > 0) {
    // Undeclared, these fields would pass through a loose object and fail a strict one.
    for (const name of withheld) kept.push([name, optional(anything())]);
    checks.unshift(new $ZodCheckOverwrite({ check: "overwrite", tx: (result) => remove(result as object, withheld) }));
  }
  if (catchall && mark === "writeOnly" && entries.length > 0 && formsOf(def.catchall as $ZodType).some(isShapeless)) {
    checks.unshift(new $ZodCheckOverwrite({ check: "overwrite", tx: (result) => withoutToJson(result as object) }));
  }
  const object = withBudget(schema, { shape: Object.fromEntries(kept), catchall, checks });
  return entries.some(([name]) => name in Object.prototype) ? inheritingNothing(object) : object;
}

/** A field named `constructor` or `valueOf` would otherwise never be absent. */
function inheritingNothing(object: $ZodType): $ZodType {
  return opaque(object, (payload, context) => {
    const { value } = payload;
    if (value && Object.getPrototypeOf(value) === Object.prototype) {
      payload.value = Object.assign(Object.create(null), value);
    }
    return run(object, payload, context);
  });
}

function remove(result: object, names: readonly string[]): object {
  for (const name of names) Reflect.deleteProperty(result, name);
  return result;
}
