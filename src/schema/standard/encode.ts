import { isRecord, type JsonSchema } from "../../../openapi/json-schema.js";
import { andThen } from "../../base/step.js";
import { type Encode, Refusal } from "../contract.js";
import { OUTPUT_ISSUES } from "../library.js";
import { toPlain } from "../plain.js";
import { DROP_WRITE_ONLY, TRIM, TRIM_SENT, TRIM_TO_FIRST } from "./filters.js";
import { branchesOf, isAnything, isOpen, itemsOf, nodesOf, partsOf, typesOf } from "./graph.js";
import { validate } from "./issues.js";
import { holdsMark } from "./marks.js";
import { assertReversible } from "./reversible.js";
import { accepted, yielded } from "./sides.js";
import type { StandardSchema } from "./types.js";
import { copyAlong, filter } from "./walk.js";
import { giveWarnings } from "./warnings.js";

/** Makes the function that checks a handler's value by `schema`, and turns it into what may be sent. */
export function encoder(schema: StandardSchema): Encode {
  const [input, output] = [accepted(schema).graph, yielded(schema).graph];
  assertReversible(input, output);
  if (isSecretWithoutField(output)) {
    throw new Error(
      "The output schema, or what it lists, is marked writeOnly, so it must not be sent. Remove the mark or the output.",
    );
  }
  giveWarnings(output, "output");

  const holdsSecrets = holdsMark(output, "writeOnly");
  // A loose branch that the library picks may change a value until it no longer fits the branch that marks its secrets.
  const looksTwice = holdsSecrets && hasLooseBranch(output);
  // Unknown fields go first, or a strict schema would refuse them; `writeOnly` ones last, as it may require them.
  const write = filter(output, holdsSecrets && DROP_WRITE_ONLY, TRIM_SENT);
  const check = (value: unknown) =>
    validate(schema, value, OUTPUT_ISSUES, (valid) => {
      const sent = write(valid);
      return toPlain(looksTwice ? dropAlike(sent, value, copyAlong(output, DROP_WRITE_ONLY, value)) : sent);
    });
  const encode = (value: unknown) => check(copyAlong(input, TRIM, value));
  if (!mayMixStrictObjects(input)) return encode;
  return (value) =>
    andThen(encode(value), (sent) => {
      if (!(sent instanceof Refusal)) return sent;
      const narrow = copyAlong(input, TRIM_TO_FIRST, value);
      return andThen(check(narrow), (second) => (second instanceof Refusal ? sent : second));
    });
}

/** `value` without the fields that `before` has and `after`, its filtered copy, has lost. */
function dropAlike(value: unknown, before: unknown, after: unknown): unknown {
  if (before === after || ![value, before, after].every((one) => Array.isArray(one) || isRecord(one))) return value;
  if ([Set, Map, Uint8Array].some((Class) => value instanceof Class)) return value;
  const [had, has] = [before, after] as [Record<string, unknown>, Record<string, unknown>];
  const kept = Object.entries(value as object)
    .filter(([name]) => Array.isArray(value) || !Object.hasOwn(had, name) || Object.hasOwn(has, name))
    .map(([name, member]) => [name, dropAlike(member, had[name], has[name])]);
  return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
}

function hasLooseBranch(output: JsonSchema): boolean {
  const isLoose = (node: JsonSchema) => isAnything(node) || (typesOf(node).includes("object") && isOpen(node));
  const unions = nodesOf(output).filter((node) => branchesOf(node).filter(({ type }) => type !== "null").length > 1);
  return unions.some((union) => nodesOf(union).some(isLoose));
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
