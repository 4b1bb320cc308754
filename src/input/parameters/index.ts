import type { SchemaDescription } from "../../../openapi/schema-description.js";
import { TOKEN } from "../../http/headers.js";
import type { Limits } from "../../http/limits.js";
import { type Field, type FieldSet, fieldsOf, labelOf, STYLES } from "../text/fields.js";
import { holdsFile } from "../text/shape.js";
import { compileCookies } from "./cookies.js";
import { compileQuery } from "./query.js";
import { writeChecked } from "./round-trip.js";
import { compileSingleTexts } from "./single-text.js";
import type { ParameterReader } from "./source.js";

export { readCookie } from "./cookies.js";
export { readQueryValue } from "./query.js";
export type { ParameterSource } from "./source.js";

export type ParameterLocation = "path" | "query" | "header" | "cookie";

/** One parameter, as the document lists it. */
export interface DeclaredParameter {
  name: string;
  in: ParameterLocation;
  required: boolean;
  /** Present only where it is not the location's default. */
  style?: string;
  /** Present only where it is not the style's default. */
  explode?: boolean;
  /** Whether it is documented under the content type `application/json`. */
  json: boolean;
  schema: SchemaDescription;
}

/** The parameters of one location. One declaration drives the reader, the writer and the document. */
export interface Parameters {
  readonly declared: readonly DeclaredParameter[];
  /** Candidate values for the schema to validate, under their declared keys. */
  readonly read: ParameterReader;
  /**
   * For a path, the escaped text that replaces each name; for a query or cookies, escaped pairs; for headers, their
   * values. Throws where a value would not read back the same.
   */
  write(values: Readonly<Record<string, unknown>>): [name: string, text: string][];
}

/**
 * Compiles the parameters that an object schema declares. Throws, with the remedy, for a bad declaration. `strict`
 * refuses query parameters that are neither declared nor `allowed`.
 */
export function compileParameters(
  location: ParameterLocation,
  description: SchemaDescription,
  options: { limits: Limits; strict?: boolean; allowed?: readonly string[] },
): Parameters {
  const set = fieldsOf(location, description);
  checkDeclaration(set);
  const read =
    location === "query"
      ? compileQuery(set, options)
      : location === "cookie"
        ? compileCookies(set, options)
        : compileSingleTexts(set, options.limits);
  return {
    declared: set.fields.map((field) => declare(location, field, description)),
    read,
    write: (values) => writeChecked(set, read, values),
  };
}

function checkDeclaration({ place, fields, rest }: FieldSet): void {
  const headers = new Set<string>();
  for (const { name, shape } of fields) {
    const label = labelOf(place, name);
    if (holdsFile(shape)) throw new Error(`${label} holds a file. Move it to the body, as form(z.object({ … })).`);
    if (place !== "header") continue;
    if (!TOKEN.test(name)) throw new Error(`${label} is not a valid header name. Use letters, digits and hyphens.`);
    if (headers.has(name.toLowerCase())) throw new Error(`${label} is declared twice, in two letter cases. Keep one.`);
    headers.add(name.toLowerCase());
  }
  if (rest && holdsFile(rest)) throw new Error(`The ${place} parameters hold files. Move them to a form(…) body.`);
  if (rest && fields.length === 0 && (place === "header" || place === "path")) {
    throw new Error(`The ${place} parameters cannot be a record. Name each one in z.object({ … }).`);
  }
}

function declare(location: ParameterLocation, field: Field, description: SchemaDescription): DeclaredParameter {
  const { name, style, explode } = field;
  const json = style === "json";
  return {
    name,
    in: location,
    required: field.required || location === "path",
    ...(!json && style !== STYLES[location][0] && { style }),
    ...(!json && explode !== (style === "form") && { explode }),
    json,
    schema: { ...description, schema: field.shape.schema },
  };
}
