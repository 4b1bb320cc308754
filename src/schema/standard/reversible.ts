import type { JsonSchema } from "../../../openapi/json-schema.js";
import { READING } from "../../../openapi/schema-description.js";
import { counterpartsOf, typedParts } from "./counterparts.js";
import { branchesOf, fieldOf, fieldsOf, isAnything, isOpen, restOf, schemasIn, withParts } from "./graph.js";
import { DROPPED_EARLY, NATIVE, TRANSFORMED, WARNING } from "./hints.js";
import { isMarked } from "./marks.js";

type Path = readonly string[];

/**
 * A response is checked by parsing it, which works only if the schema accepts the types that it yields. This throws if
 * it does not. An optional `writeOnly` field that fails the test is not needed, so it is noted as `DROPPED_EARLY`.
 */
export function assertReversible(accepted: JsonSchema, yielded: JsonSchema): void {
  const path = new Comparison().findChange(accepted, yielded, []);
  if (!path) return;
  throw new Error(
    `The output schema has a one-way transform at ${path.join(".") || "its root"}, so a response cannot be ` +
      "checked by it. Convert the value in the handler, or use Zod's z.codec(), which converts both ways.",
  );
}

class Comparison {
  readonly #results = new Map<JsonSchema, Map<JsonSchema, Path | undefined>>();

  /** Where `after` yields something that `before` does not accept. */
  findChange(before: JsonSchema, after: JsonSchema, path: Path): Path | undefined {
    const results = this.#results.get(before) ?? new Map<JsonSchema, Path | undefined>();
    if (results.has(after)) return results.get(after);
    // A recursive schema meets this pair again, and must find nothing new there.
    this.#results.set(before, results.set(after, undefined));
    results.set(after, this.#compare(before, after, path));
    return results.get(after);
  }

  #compare(before: JsonSchema, after: JsonSchema, path: Path): Path | undefined {
    if (withParts(after).some((part) => part[TRANSFORMED])) return path;
    // What takes anything takes its own result, unless a transform reads it first.
    if (withParts(before).some((part) => isAnything(part) && !part[TRANSFORMED])) return undefined;
    const accepted = typedParts(before);
    if (withParts(after).some(isAnything)) {
      return accepted.length > 0 && !withParts(before).some(isAnything) ? path : undefined;
    }
    for (const part of typedParts(after)) {
      const sameKind = accepted.filter((other) => kindOf(other) === kindOf(part));
      const change = this.#compareWithEach(sameKind, part, path);
      const isAccepted = (branch: JsonSchema) => !this.#compareWithEach(sameKind, branch, path);
      if (change && !(sameKind.length > 1 && splitsOf(part).some((split) => split.every(isAccepted)))) return change;
    }
    return undefined;
  }

  #compareWithEach(accepted: readonly JsonSchema[], after: JsonSchema, path: Path): Path | undefined {
    const changes = counterpartsOf(after, accepted).map((other) => this.#compareMembers(other, after, path));
    return changes.every(Boolean) ? (changes[0] ?? path) : undefined;
  }

  #compareMembers(before: JsonSchema, after: JsonSchema, path: Path): Path | undefined {
    for (const [name, field] of fieldsOf(before)) {
      const change = this.#compareField(before, after, name, field, [...path, name]);
      if (change) return change;
    }
    const length = Math.max(before.prefixItems?.length ?? 0, after.prefixItems?.length ?? 0);
    const pairs = Array.from({ length: length + 1 }, (_, index) =>
      [before, after].map((list) => schemasIn(list.prefixItems?.[index] ?? list.items)[0]),
    );
    const yieldedRest = restOf(after);
    pairs.push(...restOf(before).map((rest, index) => [rest, yieldedRest[index]]));
    return pairs.map(([one, other]) => one && other && this.findChange(one, other, path)).find(Boolean);
  }

  #compareField(before: JsonSchema, after: JsonSchema, name: string, field: JsonSchema, path: Path): Path | undefined {
    const result = fieldOf(after, name);
    const isRequired = before.required?.includes(name);
    if (!isMarked(field, "writeOnly")) {
      if (result) return this.findChange(field, result, path);
      return isRequired && !isOpen(after) ? path : undefined;
    }
    // A secret is never sent, so a transform of it is harmless unless its result is known to be refused.
    if (!result) return undefined;
    const change = this.findChange(field, result, path);
    if (change && isRequired && typedParts(result).length === 0) {
      result[WARNING] =
        "This writeOnly field has a transform of unknown result. A response is checked by parsing it, so it fails " +
        "if the transform changes the type. End the pipe with a schema, or make the field optional.";
      return undefined;
    }
    if (change && !isRequired) field[DROPPED_EARLY] = true;
    return isRequired ? change : undefined;
  }
}

/** The ways to write `object` as a union again. ArkType merges branches that differ in one field, on either side. */
function splitsOf(object: JsonSchema): JsonSchema[][] {
  const withField = (name: string, field: JsonSchema) => ({
    ...object,
    properties: { ...object.properties, [name]: field },
  });
  const unions = fieldsOf(object).filter(([, field]) => branchesOf(field).length > 1);
  return unions.map(([name, field]) => branchesOf(field).map((branch) => withField(name, branch)));
}

/** Tells apart the values that share a JSON type, such as a date and other text. */
function kindOf(node: JsonSchema): unknown {
  return node[NATIVE] ?? (node[READING] === "file" ? "file" : undefined);
}
