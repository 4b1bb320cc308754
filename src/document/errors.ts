import { type Content, type Draft, type ResponseDescription, SchemaUse } from "../../openapi/description.js";
import { type JsonSchema, mapSubschemas } from "../../openapi/json-schema.js";
import { COMPONENT_PREFIX, definitionOf } from "../../openapi/schema-description.js";
import { contentOf, schemaUse } from "../bodies/describe.js";
import { statusTitle } from "../http/status-titles.js";
import { type DeclaredError, statusOf } from "../output/problem-type.js";
import type { Plan } from "../pipeline/plan.js";
import { fromApiConfig, innermost } from "../pipeline/resolve.js";
import { describeForbidden } from "../security/describe.js";
import { canForbid } from "../security/policy.js";

const ProblemDetails: JsonSchema = {
  type: "object",
  description: "A problem, as RFC 9457 defines it.",
  properties: {
    type: { type: "string", format: "uri-reference", description: "Names the kind of problem." },
    title: { type: "string", description: "A summary of that kind." },
    status: { type: "integer", minimum: 400, maximum: 599 },
    detail: { type: "string", description: "What went wrong this time." },
    instance: { type: "string", format: "uri-reference" },
    errors: {
      type: "array",
      description: "The faults in a request that is not valid.",
      items: {
        type: "object",
        properties: {
          code: { type: "string", examples: ["required"] },
          message: { type: "string" },
          location: { type: "string", examples: ["body.items[3].tags"] },
        },
        required: ["code", "message", "location"],
      },
    },
  },
  required: ["type", "title", "status"],
};

const PROBLEM = new SchemaUse({
  direction: "output",
  schema: { $ref: `${COMPONENT_PREFIX}ProblemDetails` },
  definitions: { ProblemDetails },
});

type DeclaredType = Exclude<DeclaredError, number>;

/** Every error response of an operation: those declared at any level, and those that its own steps can send. */
export function describeErrors(plan: Plan, fromVersioning: readonly number[]): ResponseDescription[] {
  const errors = [
    ...new Set([...frameworkErrors(plan), ...fromVersioning, ...plan.layers.flatMap((layer) => layer.errors)]),
  ];
  return [...new Set(errors.map(statusOf))].map((status) => {
    const types = errors.filter((error): error is DeclaredType => typeof error !== "number" && error.status === status);
    const plain = errors.includes(status);
    const title =
      status === 403 && plan.policies.some(canForbid) ? describeForbidden(plan.policies) : statusTitle(status);
    const challenged = status === 401 && plan.policies.length > 0;
    return {
      status,
      description: [...(plain ? [title] : []), ...types.map((type) => type.title)].join("; "),
      headers: challenged ? { "WWW-Authenticate": { schema: { type: "string" } } } : undefined,
      content: errorContent(plan, [...types.map(typedProblem), ...(plain ? [PROBLEM] : [])]),
    };
  });
}

function frameworkErrors({ spec, template, constraints, policies, input, output, layers }: Plan): number[] {
  const validated = Object.keys(spec.input ?? {}).length > 0 || innermost(layers, (layer) => layer.strictQuery);
  const keyInQuery = policies.some(({ schemes }) =>
    [...schemes.values()].some(({ description }) => description.in === "query"),
  );
  const statuses: [status: number, possible: unknown][] = [
    [400, validated || keyInQuery || template.names.length > 0],
    [401, policies.length > 0],
    [403, policies.some(canForbid)],
    [404, constraints.size > 0],
    [406, output.negotiate && fromApiConfig(layers, "strictAccept")],
    [408, input.body],
    [412, spec.conditional],
    [413, input.body],
    [415, input.body],
    [422, validated || spec.validate],
    [500, true],
  ];
  return statuses.filter(([, possible]) => possible).map(([status]) => status);
}

function typedProblem({ type, status, title, extensions }: DeclaredType): Draft {
  const fixed = {
    type: "object",
    properties: { type: { type: "string", enum: [type] }, status: { type: "integer", enum: [status] } },
  };
  const members = extensions && new SchemaUse(opened(schemaUse(extensions, "output").description));
  return { title, allOf: [PROBLEM, fixed, ...(members ? [members] : [])] };
}

/** Extensions sit in the same object as the standard members, so their schema must allow keys that it does not list. */
function opened(description: SchemaUse["description"]): SchemaUse["description"] {
  const open = (schema: JsonSchema, above: readonly JsonSchema[]): JsonSchema => {
    if (above.includes(schema)) return {};
    const named = definitionOf(schema, description.definitions);
    if (named !== undefined) return open(named, [...above, schema]);
    const { additionalProperties: _others, propertyNames: _names, discriminator: _mapping, oneOf, ...rest } = schema;
    // Branches that allow other keys may both match, which `oneOf` would refuse.
    const branches = oneOf === undefined ? rest : { ...rest, anyOf: oneOf };
    return mapSubschemas(branches, (inner, [keyword]) =>
      keyword === "anyOf" || keyword === "allOf" ? open(inner, [...above, schema]) : inner,
    );
  };
  return { ...description, schema: open(description.schema, []) };
}

function errorContent({ layers, settings: { formats } }: Plan, shapes: readonly (Draft | SchemaUse)[]): Content {
  const model = fromApiConfig(layers, "errorModel");
  if (model === undefined) {
    return contentOf(formats.problemTypes, shapes.length > 1 ? { anyOf: shapes } : (shapes[0] ?? PROBLEM));
  }
  const mediaTypes =
    model.contentType === undefined ? formats.offered.map(({ mediaType }) => mediaType) : [model.contentType];
  return contentOf(mediaTypes, schemaUse(model.schema, "output"));
}
