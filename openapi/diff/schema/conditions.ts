import { admitsEveryName } from "../../downlevel/keywords.js";
import { isRecord } from "../../json-schema.js";
import { canonical, recordOf } from "../json.js";
import type { JsonType } from "./limits.js";
import type { Part, Reader, Schema } from "./reader.js";
import type { Union } from "./unions.js";

/** A constraint that is not merged with others. It is compared only with its like in the other document. */
export interface Condition {
  /** How a message names it. */
  readonly name: string;
  /** All that it says apart from `schemas`. */
  readonly detail: string;
  readonly schemas: readonly Schema[];
  /** Whether the order of `schemas` means nothing. */
  readonly isUnordered?: boolean;
  /**
   * Where each of `schemas` applies, when widening one can only widen the whole. Without that, as under `not`, a change
   * inside cannot be judged.
   */
  readonly steps?: readonly string[];
}

export function conditionsOf(type: JsonType, part: Part, reader: Reader): Condition[] {
  const { keywords } = part;
  const conditions: Condition[] = [];
  const add = (name: string, written: unknown[], detail?: unknown, steps?: string[]) => {
    if (keywords[name] === undefined) return;
    conditions.push({ name, detail: canonical(detail), schemas: written.map((one) => reader.schema(one)), steps });
  };
  // What is unevaluated depends on everything around it, so the whole part is watched.
  const addUnevaluated = (name: string) => {
    if (keywords[name] === undefined) return;
    conditions.push({ name, detail: "", schemas: [reader.schema(keywords[name]), reader.conjoin([part])] });
  };

  add("not", [keywords.not]);
  add("if", [keywords.if, keywords.then, keywords.else]);
  if (type === "string") {
    add("contentSchema", [keywords.contentSchema], "", [""]);
  } else if (type === "array") {
    add("contains", [keywords.contains], [keywords.minContains ?? 1, keywords.maxContains]);
    addUnevaluated("unevaluatedItems");
  } else if (type === "object") {
    const { propertyNames, patternProperties, dependentSchemas, additionalProperties } = keywords;
    if (!admitsEveryName(propertyNames)) {
      add("propertyNames", [{ type: "string", allOf: [propertyNames] }], "", [".(names)"]);
    }
    if (isRecord(patternProperties)) {
      const patterns = Object.keys(patternProperties).sort();
      const written = [...patterns.map((pattern) => patternProperties[pattern]), additionalProperties];
      add("patternProperties", written, patterns, [...patterns.map((pattern) => `./${pattern}/`), ".*"]);
    }
    const triggers = Object.keys(recordOf(dependentSchemas)).sort();
    const dependents = triggers.map((name) => recordOf(dependentSchemas)[name]);
    add("dependentSchemas", dependents, triggers);
    add("dependentRequired", [], keywords.dependentRequired);
    add("dependencies", [], keywords.dependencies);
    addUnevaluated("unevaluatedProperties");
  }
  return conditions;
}

export function unionCondition(name: string, { members }: Union, reader: Reader): Condition {
  return { name, detail: "", schemas: members.map((member) => reader.conjoin([member])), isUnordered: true };
}
