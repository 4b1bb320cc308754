import type { $ZodType } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { Refusal } from "../contract.js";
import { type Library, OUTPUT_ISSUES } from "../library.js";
import { toPlain } from "../plain.js";
import { describeZod } from "./describe.js";
import { inputTree } from "./input.js";
import { classOf, defOf } from "./internals.js";
import { markOf, namedSource, originOf } from "./metadata.js";
import { findOneWay, outputTree, passesAnything } from "./output.js";
import { withWritableFields } from "./parameters.js";
import { runnerOf } from "./run.js";
import { allIn, childrenOf, mayBeOmitted } from "./tree.js";

/** Zod 4, classic or Mini. */
export const zodLibrary: Library<$ZodType> = {
  parser: (schema) => runnerOf(schema, inputTree),

  encoder(schema) {
    const path = findOneWay(schema);
    if (path !== undefined) {
      throw new Error(
        `The output schema has a one-way transform at ${path || "its root"}, so a response cannot be encoded by it. ` +
          "Use z.codec(), which converts both ways, or convert the value in the handler.",
      );
    }
    if (markOf(schema, "writeOnly")) {
      throw new Error(
        "The output schema, or what it lists, is marked writeOnly, so it must not be sent. Remove the mark or the output.",
      );
    }
    const encode = runnerOf(schema, outputTree);
    if (!allIn(schema).some(passesAnything)) return (value) => encode(value, OUTPUT_ISSUES);
    return (value) => andThen(encode(value, OUTPUT_ISSUES), (sent) => (sent instanceof Refusal ? sent : toPlain(sent)));
  },

  describe: describeZod,

  *namedSchemas(root) {
    for (const schema of allIn(root)) {
      const named = namedSource(schema);
      if (named) yield [named.id, originOf(named.source), named.source];
    }
  },

  isOptional: (schema) => mayBeOmitted(schema) || ["undefined", "void"].includes(defOf(schema).type),

  holdsFile: (root) => allIn(root).some((schema) => defOf(schema).type === "file"),

  testsForFileClass(root) {
    const sent = new Set([root]);
    for (const schema of sent) {
      const def = defOf(schema);
      // The second side of a pipe may hold a file that the first side made, as from base64.
      if (def.type === "pipe") sent.add(def.in);
      else for (const [child] of childrenOf(schema)) if (!markOf(child, "readOnly")) sent.add(child);
    }
    return [...sent].some((schema) => classOf(schema) === File || classOf(schema) === Blob);
  },

  forParameters: (schema) => withWritableFields(schema),
};
