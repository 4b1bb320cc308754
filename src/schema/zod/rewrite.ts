import { $ZodCheckOverwrite, $ZodLazy, $ZodOptional, type $ZodType, $ZodUnion } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { withBudget } from "./budget.js";
import { watchingCallbacks } from "./callbacks.js";
import { checksOf, defOf, opaque, run, targetOf, viewOf } from "./internals.js";
import { intersectionOf } from "./intersection.js";
import { markOf } from "./metadata.js";
import { anything } from "./nodes.js";
import { mapChildren } from "./tree.js";

export type Rewrite = (schema: $ZodType) => $ZodType;

/** Applies `rule` once to each schema that it asks for. A schema met inside itself becomes a lazy reference. */
export function rewriter(rule: (schema: $ZodType, rewrite: Rewrite) => $ZodType): Rewrite {
  const results = new Map<$ZodType, $ZodType | undefined>();
  const rewrite: Rewrite = (schema) => {
    if (!results.has(schema)) {
      results.set(schema, undefined);
      results.set(
        schema,
        watchingCallbacks(schema, (watched) => rule(watched, rewrite)),
      );
    }
    return results.get(schema) ?? new $ZodLazy({ type: "lazy", getter: () => rewrite(schema) });
  };
  return rewrite;
}

/** The rule for a schema that needs no conversion: rewrite its children, and leave out the fields marked `mark`. */
export function rebuild(schema: $ZodType, rewrite: Rewrite, mark?: "readOnly" | "writeOnly"): $ZodType {
  const def = defOf(schema);
  const checks = checksOf(schema);
  const isWithheld = (field: $ZodType | undefined) => Boolean(mark && field && markOf(field, mark));

  if (def.type === "object") return rebuildObject(schema, def.shape, rewrite, isWithheld);
  if (def.type === "intersection") return intersectionOf(rewrite(def.left), rewrite(def.right), checks);
  if (def.type === "lazy") {
    const target = rewrite(targetOf(schema));
    return checks.length === 0 ? target : new $ZodLazy({ type: "lazy", getter: () => target, checks });
  }
  if (def.type === "union" && "discriminator" in def) {
    // A tag that does not travel cannot choose the branch.
    const tags = def.options
      .map(defOf)
      .map((of) => (of.type === "object" ? of.shape[`${def.discriminator}`] : undefined));
    if (tags.some(isWithheld)) return new $ZodUnion({ type: "union", options: def.options.map(rewrite), checks });
  }
  return withBudget(schema, mapChildren(def, rewrite));
}

function rebuildObject(
  schema: $ZodType,
  fields: Readonly<Record<string, $ZodType>>,
  rewrite: Rewrite,
  isWithheld: (field: $ZodType) => boolean,
): $ZodType {
  const entries = Object.entries(fields);
  const withheld = entries.filter(([, field]) => isWithheld(field)).map(([name]) => name);
  const kept = entries.filter(([name]) => !withheld.includes(name)).map(([name, field]) => [name, rewrite(field)]);
  const others = mapChildren(defOf(schema), rewrite);
  const checks = checksOf(schema);

  if ("catchall" in others && withheld.length > 0) {
    // Undeclared, these fields would pass through a loose object and fail a strict one.
    for (const name of withheld) kept.push([name, new $ZodOptional({ type: "optional", innerType: anything() })]);
    checks.unshift(new $ZodCheckOverwrite({ check: "overwrite", tx: (result) => remove(result as object, withheld) }));
  }
  let object = withBudget(schema, { ...others, shape: Object.fromEntries(kept), checks });
  if (entries.some(([name]) => name in Object.prototype)) object = inheritingNothing(object);
  return withheld.length === 0 ? object : reportingWithheld(object, withheld);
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

/** Tells an enclosing intersection what was left out, so that its other side does not put it back. */
function reportingWithheld(object: $ZodType, names: readonly string[]): $ZodType {
  return viewOf(object, (payload, context) =>
    andThen(run(object, payload, context), (result) => {
      if (typeof result.value === "object" && result.value !== null) context.withheld?.set(result.value, names);
      return result;
    }),
  );
}
