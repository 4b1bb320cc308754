import { type Draft, SchemaUse } from "../../openapi/description.js";
import type { JsonSchema } from "../../openapi/json-schema.js";
import { undeclaredPathNames } from "../input/compile.js";
import type { DeclaredParameter } from "../input/parameters/index.js";
import type { Plan } from "../pipeline/plan.js";

const REST = "The rest of the path. It may hold slashes.";

const CONDITIONS = {
  "If-Match": "Go ahead only if the resource has one of these entity tags, or exists at all for `*`.",
  "If-None-Match": "Go ahead only if the resource has none of these entity tags, or does not exist for `*`.",
  "If-Modified-Since": "For a GET: answer 304 if the resource has not changed since this HTTP date.",
  "If-Unmodified-Since": "Go ahead only if the resource has not changed since this HTTP date.",
};

/** The Parameter Objects of an operation. `implied` are those that another stage reads; a declared one wins. */
export function describeParameters(plan: Plan, implied: readonly Draft[]): Draft[] {
  const { template, input, spec, output } = plan;
  const plainPath = undeclaredPathNames(template, input.parameters.path).map(
    (name): DeclaredParameter => ({
      name,
      in: "path",
      required: true,
      json: false,
      schema: { direction: "input", schema: { type: "string" }, definitions: {} },
    }),
  );
  const declared = [...plainPath, ...Object.values(input.parameters).flatMap((parameters) => parameters.declared)];
  const headers = {
    ...(spec.conditional && CONDITIONS),
    ...(output.sendsEvents && { "Last-Event-ID": "The id of the last event received, to resume after it." }),
  };
  const others: Draft[] = [
    ...Object.entries(headers).map(([name, description]) => ({
      name,
      in: "header",
      description,
      schema: { type: "string" },
    })),
    ...implied,
  ];
  const isDeclared = (other: Draft): boolean =>
    declared.some((own) => own.in === other.in && own.name.toLowerCase() === String(other.name).toLowerCase());
  return [
    ...declared.map((parameter) => describeParameter(parameter, plan)),
    ...others.filter((other) => !isDeclared(other)),
  ];
}

function describeParameter({ json, schema, required, ...fields }: DeclaredParameter, plan: Plan): Draft {
  const inPath = fields.in === "path";
  const constraint = inPath ? plan.constraints.get(fields.name) : undefined;
  const isRest = inPath && plan.template.segments.some(({ rest, names }) => rest && names[0] === fields.name);
  // A `where` constraint applies to the raw text. It goes in the schema for a string, and in the description otherwise.
  const narrow = (own: JsonSchema): JsonSchema => {
    if (constraint === undefined || own.type !== "string") return own;
    const overlaps = Object.keys(constraint.schema).some((keyword) => keyword in own);
    return overlaps ? { ...own, allOf: [...(own.allOf ?? []), constraint.schema] } : { ...own, ...constraint.schema };
  };
  const use = new SchemaUse(schema, narrow);
  const notes = [
    schema.schema.description,
    isRest && REST,
    constraint && `The route matches only ${constraint.label}.`,
  ];
  return {
    ...fields,
    description: notes.filter(Boolean).join(" ") || undefined,
    required: required || undefined,
    deprecated: schema.schema.deprecated,
    ...(json ? { content: { "application/json": { schema: use } } } : { schema: use }),
  };
}
