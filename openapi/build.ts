import type { OpenAPIObject } from "openapi3-ts/oas31";
import { collectComponents } from "./components.js";
import { type ApiDescription, type Draft, type OperationDescription, SchemaUse } from "./description.js";
import { type OpenApiWarning, warning } from "./diagnostics.js";
import { isRecord, toPointer } from "./json-schema.js";
import { merge } from "./merge.js";
import { COMPONENT_PREFIX, NOT_EXPRESSIBLE, type SchemaDescription } from "./schema-description.js";

/** Builds the OpenAPI 3.1 document of an API. The same description always gives the same bytes. */
export function buildDocument(api: ApiDescription): { document: OpenAPIObject; warnings: OpenApiWarning[] } {
  const warnings: OpenApiWarning[] = [];
  const generated = { openapi: "3.1.1", info: api.info, paths: buildPaths(api.operations, warnings) };
  const draft = api.overrides.reduce(merge, generated);

  const { schemas, resolve } = collectComponents(schemasIn(draft, []));
  const components = Object.entries({ schemas, securitySchemes: api.securitySchemes }).filter(
    ([, members]) => Object.keys(members).length > 0,
  );
  checkComponentNames(draft, schemas);
  const whole = components.length === 0 ? draft : merge(draft, { components: Object.fromEntries(components) });

  // Copies as it goes, so the document shares nothing with the user's objects or with a schema's cache.
  const finish = (value: unknown, keys: string[]): unknown => {
    if (value instanceof SchemaUse) {
      const schema = resolve(value.description);
      return finish(value.refine?.(schema) ?? schema, keys);
    }
    if (Array.isArray(value)) return value.map((member, index) => finish(member, [...keys, String(index)]));
    if (!isRecord(value)) return value;
    if (value instanceof Date) return value.toISOString();
    const { [NOT_EXPRESSIBLE]: reason, ...members } = value;
    if (reason !== undefined) warnings.push(warning("schema-not-expressible", toPointer(keys), String(reason)));
    const present = Object.entries(members).filter(([, member]) => member !== undefined);
    return Object.fromEntries(present.map(([key, member]) => [key, finish(member, [...keys, key])]));
  };
  return { document: finish(whole, []) as OpenAPIObject, warnings };
}

function buildPaths(operations: readonly OperationDescription[], warnings: OpenApiWarning[]): Draft {
  const paths: Record<string, Record<string, Draft>> = {};
  const firstOfShape = new Map<string, string>();
  for (const operation of operations) {
    const path = operation.path.replace("{*", "{");
    const shape = path.replace(/\{[^}]*\}/g, "{}");
    const twin = firstOfShape.get(shape) ?? path;
    firstOfShape.set(shape, twin);
    if (twin !== path && paths[path] === undefined) {
      const message = `${path} differs from ${twin} only in its parameters, which OpenAPI takes to be one path.`;
      warnings.push(warning("paths-ambiguous", toPointer(["paths", path]), message));
    }
    paths[path] ??= {};
    paths[path][operation.method.toLowerCase()] = buildOperation(operation);
  }
  return paths;
}

function buildOperation({
  fields,
  parameters,
  requestBody,
  responses,
  security,
  overrides,
}: OperationDescription): Draft {
  const generated = {
    ...fields,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody,
    responses: Object.fromEntries(responses.map(({ status, ...response }) => [status, response])),
    security,
  };
  return merge(generated, overrides);
}

function schemasIn(value: unknown, found: SchemaDescription[]): SchemaDescription[] {
  if (value instanceof SchemaUse) found.push(value.description);
  else if (typeof value === "object" && value !== null) {
    for (const member of Object.values(value)) schemasIn(member, found);
  }
  return found;
}

/** A component that the user wrote out must not be merged with a generated one that happens to share its name. */
function checkComponentNames(draft: Draft, generated: Readonly<Record<string, unknown>>): void {
  const written = (draft.components as { schemas?: Draft } | undefined)?.schemas ?? {};
  const clash = Object.keys(written).find(
    (name) => Object.hasOwn(generated, name) && !namesItself(written[name], name),
  );
  if (clash !== undefined) {
    throw new Error(`openapi.components.schemas.${clash} has the name of a schema with the id "${clash}". Rename one.`);
  }
}

/** `components: { schemas: { User } }` is how a named schema that no operation uses gets into the document. */
function namesItself(schema: unknown, name: string): boolean {
  return schema instanceof SchemaUse && schema.description.schema.$ref === COMPONENT_PREFIX + name;
}
