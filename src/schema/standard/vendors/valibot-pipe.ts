import type { JsonSchema } from "../../../../openapi/json-schema.js";
import type { Direction } from "../../../../openapi/schema-description.js";
import { isAnything, nodesOf, stagesOf } from "../graph.js";
import { INPUT_WARNING, LATER_STAGE, LENIENT, NATIVE, STAGES, TRANSFORMED } from "../hints.js";

/** One item of a Valibot pipe, and the keywords that describe it alone. A `check` is a function of the developer's. */
export interface Step {
  readonly kind: "schema" | "transform" | "check" | "rule" | "metadata";
  readonly keywords: JsonSchema;
}

/** A schema or a transform, with the actions that follow it. */
interface Stage {
  readonly isTransform: boolean;
  schema: JsonSchema;
}

/** The keywords that are about a field as a whole, wherever in its pipe they are set. */
const OF_WHOLE_FIELD = /^(?:readOnly|writeOnly|title|description|deprecated|style|explode)$/;

/** The keywords that refuse values. In metadata they reach the document, and Valibot knows nothing of them. */
const RULES =
  /^(?:(?:min|max)(?:imum|Length|Items|Properties|Contains)|exclusiveM\w+|multipleOf|pattern|uniqueItems|contains|dependent\w+|propertyNames|const|enum|not|if)$/;

/** Describes one side of a pipe. Its other stages are noted as `STAGES`, for their marks. */
export function joinSteps(steps: readonly Step[], direction: Direction): JsonSchema {
  const stages = toStages(steps);
  const [only] = stages;
  if (only && stages.length === 1) return only.schema;

  const shown = direction === "input" ? inputOf(stages) : outputOf(stages);
  const actions = steps.filter(({ kind }) => kind !== "schema").flatMap(({ keywords }) => Object.entries(keywords));
  const ofField = Object.fromEntries(actions.filter(([keyword]) => OF_WHOLE_FIELD.test(keyword)));
  const others = stages.filter(({ isTransform }) => !isTransform).map(({ schema }) => schema);
  const own = shown.id === undefined ? shown : { allOf: [shown] };
  const said = (keyword: string) => shown.id !== undefined && shown[keyword] === ofField[keyword];
  const added = Object.fromEntries(Object.entries(ofField).filter(([keyword]) => !said(keyword)));
  // Passed on as a stage, `readOnly` on a required field gives a warning. On the first stage it is an error.
  const { readOnly, ...shownOnField } = added;
  if (readOnly !== true) return { ...own, ...added, [STAGES]: [...stagesOf(own), ...others] };
  return { ...own, ...shownOnField, [STAGES]: [...stagesOf(own), ...others, { readOnly }] };
}

function toStages(steps: readonly Step[]): Stage[] {
  const isChecked = steps.some(({ kind }) => kind === "check");
  const stages: Stage[] = [];
  for (const { kind, keywords } of steps) {
    const last = stages.at(-1);
    if (!last || kind === "schema" || kind === "transform") {
      stages.push({ isTransform: kind === "transform", schema: keywords });
    } else if (kind !== "rule" || !last.schema[NATIVE]) {
      // A rule for bytes, a date or a bigint is left out, because it is not true of the text that travels.
      last.schema = withAction(last.schema, kind === "metadata" && !isChecked ? withWarning(keywords) : keywords);
    }
  }
  return stages;
}

function withWarning(metadata: JsonSchema): JsonSchema {
  const rules = Object.keys(metadata).filter((keyword) => RULES.test(keyword));
  if (rules.length === 0) return metadata;
  const warning = `v.metadata() documents ${rules.join(", ")}, which Valibot does not enforce. Add a v.check() to the pipe.`;
  return { ...metadata, [INPUT_WARNING]: warning };
}

/** Adds the keywords of an action, without loosening a rule and without changing a schema that has a name. */
function withAction(schema: JsonSchema, { type, ...keywords }: JsonSchema): JsonSchema {
  // An action repeats the type that it was given, unless it narrows a number.
  const added: JsonSchema = type === "integer" && schema.type !== type ? { type, ...keywords } : keywords;
  if (Object.keys(added).length === 0) return schema;
  if (schema.id !== undefined) return { allOf: [schema], ...added };
  const joined = { ...schema };
  for (const [keyword, value] of Object.entries(added)) {
    const earlier = schema[keyword];
    if (earlier === undefined || earlier === value) joined[keyword] = value;
    else if (keyword === "examples") joined.examples = [earlier, value].flat();
    else if (!RULES.test(keyword)) joined[keyword] = value;
    else if (/^(?:min|exclusiveMin)/.test(keyword)) joined[keyword] = Math.max(Number(earlier), Number(value));
    else if (/^(?:max|exclusiveMax)/.test(keyword)) joined[keyword] = Math.min(Number(earlier), Number(value));
    else joined.allOf = [...(joined.allOf ?? []), { [keyword]: value }];
  }
  return joined;
}

/** The first stage, and the later ones that get the client's value unchanged. */
function inputOf(stages: readonly Stage[]): JsonSchema {
  const end = stages.findIndex(({ isTransform, schema }) => isTransform || changesValue(schema));
  const judging = end === -1 ? stages : stages.slice(0, stages[end]?.isTransform ? end : end + 1);
  const [first = {}, ...later] = judging.map(({ schema }) => schema);
  const parts = later.map((schema) => ({ allOf: [schema], [LATER_STAGE]: true }));
  const hint = stages.some(({ isTransform }) => isTransform) && { [TRANSFORMED]: true };
  if (parts.length === 0) return hint ? { ...(first.id === undefined ? first : { allOf: [first] }), ...hint } : first;
  return { ...(isAnything(first) ? { ...first, allOf: parts } : { allOf: [first, ...parts] }), ...hint };
}

function changesValue(schema: JsonSchema): boolean {
  // A reference hides what it refers to.
  return nodesOf(schema).some((node) => node[TRANSFORMED] || node[LENIENT] || node.$ref || "default" in node);
}

function outputOf(stages: readonly Stage[]): JsonSchema {
  const last = stages.at(-1);
  return last && !last.isTransform ? last.schema : { [TRANSFORMED]: true };
}
