import type { Content, Draft, OperationDescription, ResponseDescription } from "../../openapi/description.js";
import type { Versions } from "../declaration/versions.js";
import type { Plan } from "../pipeline/plan.js";
import { innermost } from "../pipeline/resolve.js";
import { describeRequirements } from "../security/describe.js";
import { describeErrors } from "./errors.js";
import { describeParameters } from "./parameters.js";
import { describeUserFields } from "./user-fields.js";

/** The API version that a document is for. */
export interface DocumentVersion {
  readonly versions: Versions;
  readonly name: string;
}

const VALIDATORS = { ETag: { schema: { type: "string" } }, "Last-Modified": { schema: { type: "string" } } };

export function describeOperation(plan: Plan, version: DocumentVersion | undefined): OperationDescription {
  const { method, path, spec, operation, layers } = plan;
  const retiring = version?.versions.notice(version.name) !== undefined;
  const versionErrors =
    version === undefined ? [] : retiring && version.versions.options.goneAfterSunset ? [400, 410] : [400];
  const successes = describeSuccesses(plan).map((response) => ({
    ...response,
    content: withVersionedType(response.content, version),
  }));

  return {
    method,
    path: version?.versions.prefixed(path, version.name) ?? path,
    fields: {
      operationId: operation.id,
      summary: spec.summary,
      description: spec.description,
      tags: unlessEmpty(operation.tags),
      deprecated: innermost(layers, (layer) => layer.deprecated) || retiring || undefined,
      // OpenAPI has no fields for these, and `zornica diff` must see them change.
      "x-required-roles": unlessEmpty(operation.security?.roles),
      "x-required-permissions": unlessEmpty(operation.security?.permissions),
    },
    parameters: describeParameters(plan, version === undefined ? [] : versionParameters(plan, version)),
    requestBody: plan.input.body?.describe(),
    responses: mergeByStatus([...describeErrors(plan, versionErrors), ...successes]),
    security: describeRequirements(plan.policies),
    overrides: describeUserFields(spec.openapi),
  };
}

function unlessEmpty(list: readonly unknown[] | undefined): readonly unknown[] | undefined {
  return list?.length ? list : undefined;
}

function describeSuccesses({ method, spec, output }: Plan): ResponseDescription[] {
  const declared = output.describe();
  if (!spec.conditional || (method !== "GET" && method !== "HEAD")) return declared;
  const withValidators = (response: ResponseDescription): ResponseDescription => {
    const own = Object.keys(response.headers ?? {}).map((name) => name.toLowerCase());
    const missing = Object.entries(VALIDATORS).filter(([name]) => !own.includes(name.toLowerCase()));
    return { ...response, headers: { ...Object.fromEntries(missing), ...response.headers } };
  };
  const all = [{ status: 304, description: "Not Modified" }, ...declared];
  return all.map((response) =>
    response.status < 300 || response.status === 304 ? withValidators(response) : response,
  );
}

/** Merges an output and an error that have the same status. Either body can come; the output's description is kept. */
function mergeByStatus(responses: readonly ResponseDescription[]): ResponseDescription[] {
  const byStatus = new Map<number, ResponseDescription>();
  for (const response of responses) {
    const earlier = byStatus.get(response.status);
    byStatus.set(response.status, earlier?.content === undefined ? response : either(earlier, response));
  }
  return [...byStatus.values()];
}

function either(error: ResponseDescription, output: ResponseDescription): ResponseDescription {
  const content: Record<string, Draft> = { ...output.content };
  for (const [type, media] of Object.entries(error.content ?? {})) {
    content[type] = content[type] === undefined ? media : { schema: { anyOf: [content[type].schema, media.schema] } };
  }
  // A header of only one of the two cannot be required. If they spell a name differently, the output's spelling wins.
  const named = Object.entries({ ...error.headers, ...output.headers });
  const headers = [...new Map(named.map((entry) => [entry[0].toLowerCase(), entry])).values()].map(([name, header]) => [
    name,
    { ...header, required: undefined },
  ]);
  return { ...output, content, headers: headers.length > 0 ? Object.fromEntries(headers) : undefined };
}

/** A document shows one way to name its version: the path if that works, else the header, else the query. */
function versionParameters({ operation }: Plan, { versions, name: version }: DocumentVersion): Draft[] {
  const { path, header, query, default: assumed } = versions.options;
  const name = header ?? query;
  if (path !== undefined || name === undefined) return [];
  const required = version !== assumed && (assumed !== undefined || operation.version !== undefined);
  const schema = { type: "string", enum: [version], default: version };
  return [
    { name, in: header ? "header" : "query", description: "The API version.", required: required || undefined, schema },
  ];
}

function withVersionedType(content: Content | undefined, version: DocumentVersion | undefined): Content | undefined {
  const type = version?.versions.mediaType(version.name);
  const media = type && content?.[type.plain];
  return type && media ? { [type.versioned]: media, ...content } : content;
}
