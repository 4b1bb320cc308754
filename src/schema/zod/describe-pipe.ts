import type { $ZodPipeDef, $ZodType } from "zod/v4/core";
import type { JsonSchema } from "../../../openapi/json-schema.js";
import { READING } from "../../../openapi/schema-description.js";
import type { Describer } from "./describe-structures.js";
import { checksOf, defOf, defOfCheck, isCodec, wordsOf } from "./internals.js";
import { UNENFORCED } from "./keywords.js";
import { isOneWay, isShapeless } from "./kinds.js";
import { allIn } from "./tree.js";
import { sentSideOf, sidesOfPipe } from "./two-sided.js";

/** The types that hand on a valid value as it came, if their members do. */
const UNCHANGING = new Set(
  "string number boolean enum literal null any unknown never array tuple record union optional nullable lazy".split(
    " ",
  ),
);

/** Whether this is a codec from text to a value that a blank cannot stand for. `z.stringbool()` may list the blank. */
function standsForScalar(schema: $ZodType, def: $ZodPipeDef): boolean {
  if (!isCodec(schema) || defOf(def.in).type !== "string") return false;
  return ["number", "bigint", "date", "boolean"].includes(defOf(def.out).type) && !wordsOf(schema).includes("");
}

function changesNothing(schema: $ZodType): boolean {
  const def = defOf(schema);
  if ("coerce" in def && def.coerce) return false;
  if (checksOf(schema).some((check) => defOfCheck(check).check === "overwrite")) return false;
  return def.type === "object" ? def.catchall !== undefined : UNCHANGING.has(def.type);
}

function acceptsMoreThanDescribed(schema: $ZodType): boolean {
  const def = defOf(schema);
  return isOneWay(schema) || def.type === "catch" || ("coerce" in def && def.coerce === true);
}

export function describePipe(schema: $ZodType, def: $ZodPipeDef, { direction, describe }: Describer): JsonSchema {
  if (direction === "input" && standsForScalar(schema, def))
    return { ...describe(def.in), [READING]: defOf(def.out).type === "boolean" ? "boolean" : "nonblank" };
  if (isOneWay(def.out)) return describe(def.in);
  if (isOneWay(def.in)) return { ...describe(def.out), ...describe(def.in) };
  if (direction === "output" || isCodec(schema)) return describe(sentSideOf(schema));
  const [from, to] = sidesOfPipe(schema);
  if (["unknown", "any"].includes(defOf(from).type)) return describe(to);

  // Where the first side hands a value on as it came, the second side's rules are rules for the client too.
  const first = describe(from);
  if (allIn(from).length > 1) {
    const judgesTheWire = allIn(from).every(changesNothing) && !allIn(to).some(acceptsMoreThanDescribed);
    return judgesTheWire && !isShapeless(to) ? { allOf: [first, describe(to)] } : first;
  }
  if (defOf(from).type !== defOf(to).type) return first;
  const second = describe(to);
  const clashes = Object.keys(first).some((keyword) =>
    keyword === "type"
      ? first.type === "integer" && second.type === "number"
      : UNENFORCED.has(keyword) && keyword in second && second[keyword] !== first[keyword],
  );
  return first.$ref || second.$ref || clashes
    ? { ...(first.type && { type: first.type }), allOf: [first, second] }
    : { ...first, ...second };
}
