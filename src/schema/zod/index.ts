import type { $ZodType } from "zod/v4/core";
import { andThen } from "../../base/step.js";
import { Refusal } from "../contract.js";
import { type Library, OUTPUT_ISSUES } from "../library.js";
import { toPlain } from "../plain.js";
import { describeZod } from "./describe.js";
import { inputTree } from "./input.js";
import { classOf, defOf } from "./internals.js";
import { mayBeOmitted } from "./kinds.js";
import { markOf, namedSource, originOf } from "./metadata.js";
import { outputTree, passesAnything } from "./output.js";
import { withWritableFields } from "./parameters.js";
import { review } from "./review.js";
import { runnerOf } from "./run.js";
import { allIn, childrenOf } from "./tree.js";

/** Zod 4, classic or Mini. */
export const zodLibrary: Library<$ZodType> = {
  parser(schema) {
    review(schema, "input");
    return runnerOf(schema, inputTree);
  },

  encoder(schema) {
    review(schema, "output");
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

  isOptional: (schema) => mayBeOmitted(schema),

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
