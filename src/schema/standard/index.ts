import type { JsonSchema } from "../../../openapi/json-schema.js";
import { READING } from "../../../openapi/schema-description.js";
import { andThen, ignore, isThenable } from "../../base/step.js";
import { Refusal } from "../contract.js";
import { componentName } from "../definitions.js";
import { type Library, OUTPUT_ISSUES } from "../library.js";
import { toPlain } from "../plain.js";
import { describeGraph } from "./describe.js";
import {
  DROP_READ_ONLY,
  DROP_READ_ONLY_LATE,
  DROP_WRITE_ONLY,
  REVIVE,
  TRIM,
  TRIM_SENT,
  TRIM_TO_FIRST,
} from "./filters.js";
import { holdsHint, itemsOf, nodesOf, partsOf, withParts } from "./graph.js";
import { DROPPED_LATE, NATIVE, UNDEFINED } from "./hints.js";
import { toIssues } from "./issues.js";
import { holdsMark } from "./marks.js";
import { assertReversible } from "./reversible.js";
import { accepted, asParameters, yielded } from "./sides.js";
import type { StandardSchema } from "./types.js";
import { copyAlong, type Pass } from "./walk.js";
import { giveWarnings } from "./warnings.js";

/** A library's JSON Schema is all that can be seen of its schemas, so equal content stands for identity. */
const identities = new Map<string, object>();

/** Any Standard Schema that offers JSON Schema. The library validates; its JSON Schema decides what travels. */
export const standardLibrary: Library<StandardSchema> = {
  parser(schema) {
    const side = accepted(schema);
    if (side.requiredReadOnly !== undefined) {
      throw new Error(
        `The readOnly field "${side.requiredReadOnly}" is required by its ${schema["~standard"].vendor} schema, so no ` +
          "request could pass. Make it optional, or leave it out of the input schema.",
      );
    }
    const { graph } = side;
    giveWarnings(graph, "input");
    const holds = (hint: string) => holdsHint(graph, hint);
    // The first pass also drops `__proto__`, which a library may hand on, so it runs unless the second does.
    const read = filter(
      graph,
      (holdsMark(graph, "readOnly") || !holds(NATIVE)) && DROP_READ_ONLY,
      holds(NATIVE) && REVIVE,
    );
    const finish = filter(graph, holds(DROPPED_LATE) && DROP_READ_ONLY_LATE);
    return (value, maxIssues) => validate(schema, read(value), maxIssues, finish);
  },

  encoder(schema) {
    const [input, output] = [accepted(schema).graph, yielded(schema).graph];
    assertReversible(input, output);
    if (isSecretWithoutField(output)) {
      throw new Error(
        "The output schema, or what it lists, is marked writeOnly, so it must not be sent. Remove the mark or the output.",
      );
    }
    giveWarnings(output, "output");
    // Unknown fields go first, or a strict schema would refuse them; `writeOnly` ones last, as it may require them.
    const write = filter(output, holdsMark(output, "writeOnly") && DROP_WRITE_ONLY, TRIM_SENT);
    const check = (value: unknown) => validate(schema, value, OUTPUT_ISSUES, (valid) => toPlain(write(valid)));
    const encode = (value: unknown) => check(copyAlong(input, TRIM, value));
    if (!mayMixStrictObjects(input)) return encode;
    return (value) =>
      andThen(encode(value), (sent) => {
        if (!(sent instanceof Refusal)) return sent;
        const narrow = copyAlong(input, TRIM_TO_FIRST, value);
        return andThen(check(narrow), (second) => (second instanceof Refusal ? sent : second));
      });
  },

  describe: (schema, direction) => describeGraph((direction === "input" ? accepted : yielded)(schema).graph, direction),

  *namedSchemas(schema) {
    for (const node of nodesOf(accepted(schema).graph)) {
      if (node.id === undefined) continue;
      const id = componentName(node.id);
      const content = JSON.stringify([id, describeGraph(node, "input").definitions[id]]);
      if (!identities.has(content)) identities.set(content, {});
      yield [id, identities.get(content) as object];
    }
  },

  isOptional(schema) {
    // JSON Schema has no word for a missing value, so the library is asked. If it needs time, the converter's hint counts.
    try {
      const result = schema["~standard"].validate(undefined);
      if (!isThenable(result)) return !result.issues;
      result.then(undefined, ignore);
      return withParts(accepted(schema).graph).some((part) => part[UNDEFINED]);
    } catch {
      // A transform that expects a value may throw without one.
      return false;
    }
  },

  holdsFile: (schema) => nodesOf(accepted(schema).graph).some((node) => node[READING] === "file"),

  forParameters: (schema) => (holdsMark(accepted(schema).graph, "readOnly") ? asParameters(schema) : schema),
};

/** Runs the passes in order. One that the schema does not need is given as `false`. */
function filter(graph: JsonSchema, ...passes: (Pass | false)[]): (value: unknown) => unknown {
  const needed = passes.filter((pass) => pass !== false);
  return (value) => needed.reduce((copy, pass) => copyAlong(graph, pass, copy), value);
}

function validate(schema: StandardSchema, value: unknown, maxIssues: number, finish: (value: unknown) => unknown) {
  const pending = schema["~standard"].validate(value);
  return andThen(isThenable(pending) ? Promise.resolve(pending) : pending, (result) =>
    result.issues ? new Refusal(toIssues(result.issues, value, maxIssues)) : finish(result.value),
  );
}

/** Whether a `writeOnly` value is the whole output or an item of it, so that there is no field to leave out. */
function isSecretWithoutField(output: JsonSchema): boolean {
  const nodes = new Set([output]);
  for (const node of nodes) {
    if (node.writeOnly === undefined) for (const inner of [...partsOf(node), ...itemsOf(node)]) nodes.add(inner);
  }
  return [...nodes].some((node) => node.writeOnly === true);
}

/** Whether trimming to every fitting branch may leave a field that a strict object refuses. */
function mayMixStrictObjects(input: JsonSchema): boolean {
  const nodes = nodesOf(input);
  const hasSeveralParts = (node: JsonSchema) => partsOf(node).filter((part) => part.type !== "null").length > 1;
  return nodes.some((node) => node.additionalProperties === false) && nodes.some(hasSeveralParts);
}
