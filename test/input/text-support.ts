import { type ContentType, parseContentType } from "../../src/http/content-type.js";
import { DEFAULT_LIMITS, type Limits } from "../../src/http/limits.js";
import { type FieldError, Problem } from "../../src/http/problem.js";
import { compileForm } from "../../src/input/form/index.js";
import { compileParameters, type ParameterLocation, type ParameterSource } from "../../src/input/parameters/index.js";
import { Refusal, type Schema } from "../../src/schema/contract.js";
import { describe, parserOf } from "../../src/schema/index.js";

/** Stands for a 422, by the locations of its errors. */
export const refused = (...locations: string[]) => ({ refused: locations });

export const bytesOf = (text: string) => new TextEncoder().encode(text);

export function contentTypeOf(header: string | null): ContentType {
  const contentType = parseContentType(header ?? undefined);
  if (!contentType) throw new Error(`Not a content type: ${header}`);
  return contentType;
}

/** A query is its string; any other location is its texts by name. */
export function sourceOf(sent: string | Record<string, string>, errors: FieldError[] = []): ParameterSource {
  const texts = typeof sent === "string" ? {} : sent;
  return {
    params: texts,
    queryString: typeof sent === "string" ? sent : "",
    header: (name) => (Object.hasOwn(texts, name) ? texts[name] : undefined),
    addError: (error) => errors.push(error),
  };
}

function validate(schema: Schema, root: string, read: (errors: FieldError[]) => unknown): unknown {
  const errors: FieldError[] = [];
  const result = parserOf(schema)(read(errors), 100);
  const issues = result instanceof Refusal ? result.issues : [];
  const step = (key: PropertyKey) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`);
  const locations = [
    ...errors.map(({ location }) => location),
    ...issues.map(({ path }) => root + path.map(step).join("")),
  ];
  return locations.length > 0 ? refused(...locations) : result;
}

/** The parameters of a schema, with `parse` to decode and validate them as a request does. */
export function parametersOf(
  location: ParameterLocation,
  schema: Schema,
  { strict, allowed, ...limits }: Partial<Limits> & { strict?: boolean; allowed?: string[] } = {},
) {
  const options = { limits: { ...DEFAULT_LIMITS, ...limits }, strict, allowed };
  const parameters = compileParameters(location, describe(schema, "input"), options);
  const parse = (sent: string | Record<string, string>) =>
    validate(schema, location, (errors) => parameters.read(sourceOf(sent, errors)));
  return { ...parameters, parse };
}

/** The form of a schema, with `parse` to decode and validate a body as a request does. */
export function formOf(schema: Schema, limits: Partial<Limits> = {}) {
  const form = compileForm(describe(schema, "input"), { ...DEFAULT_LIMITS, ...limits });
  const parse = (body: string | Uint8Array, type: string | null = "application/x-www-form-urlencoded") =>
    validate(schema, "body", (errors) =>
      form.read(typeof body === "string" ? bytesOf(body) : body, contentTypeOf(type), (error) => errors.push(error)),
    );
  return { ...form, parse };
}

/** Encodes fields as `fetch` does. */
export async function encodeFormData(fields: [string, string | Blob][]): Promise<[Uint8Array, string | null]> {
  const data = new FormData();
  for (const [name, value] of fields) data.append(name, value);
  const response = new Response(data);
  return [new Uint8Array(await response.arrayBuffer()), response.headers.get("content-type")];
}

/** The result, or the status and detail of the problem thrown. Any other throw fails the test. */
export function outcomeOf(run: () => unknown): unknown {
  try {
    return run();
  } catch (error) {
    if (error instanceof Problem && error.status < 500) return `${error.status} ${error.detail}`;
    throw error;
  }
}
