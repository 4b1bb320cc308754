import { READING } from "../../../openapi/schema-description.js";
import { ignore, isThenable } from "../../base/step.js";
import { componentName } from "../definitions.js";
import type { Library } from "../library.js";
import { describeGraph } from "./describe.js";
import { encoder } from "./encode.js";
import { DROP_READ_ONLY, DROP_READ_ONLY_LATE, REVIVE } from "./filters.js";
import { holdsHint, nodesOf, withParts } from "./graph.js";
import { DROPPED_LATE, NATIVE, UNDEFINED } from "./hints.js";
import { validate } from "./issues.js";
import { holdsMark } from "./marks.js";
import { accepted, asParameters, yielded } from "./sides.js";
import type { StandardSchema } from "./types.js";
import { filter } from "./walk.js";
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

  encoder,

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
