import { andThen } from "../../base/step.js";
import { type Issue, type Parse, Refusal, type Schema } from "../../schema/contract.js";
import { describe, parserOf } from "../../schema/index.js";
import { cached, UNKNOWN_KEY } from "../../schema/library.js";
import { compileUndeclared } from "./undeclared.js";

/** The parser of a body or of its items. Under `strictBody` it also refuses the fields that are not declared. */
export function bodyParser(schema: Schema, strict: boolean): Parse {
  return strict ? strictParser(schema) : parserOf(schema);
}

const strictParser = cached((schema: Schema): Parse => {
  const parse = parserOf(schema);
  const findUndeclared = compileUndeclared(describe(schema, "input"));
  return (value, maxIssues) => {
    // Searched first, because a library may delete unknown fields from the value that it is given.
    const paths = findUndeclared(value, maxIssues + 1);
    const verdict = parse(value, maxIssues);
    if (paths.length === 0) return verdict;
    return andThen(verdict, (settled) => {
      const undeclared = paths.map((path): Issue => ({ code: "unrecognized_keys", message: UNKNOWN_KEY, path }));
      // An object that is strict by itself has reported the same fields.
      const named = new Set(paths.map((path) => JSON.stringify(path)));
      const issues = settled instanceof Refusal ? settled.issues : [];
      return new Refusal([...issues.filter(({ path }) => !named.has(JSON.stringify(path))), ...undeclared]);
    });
  };
});
