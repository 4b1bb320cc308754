import type { SecurityRequirementObject, SecuritySchemeObject } from "openapi3-ts/oas31";
import type { JsonSchema } from "./json-schema.js";
import type { SchemaDescription } from "./schema-description.js";

/** Holds a schema's place in a draft until all the components of the document have their names. */
export class SchemaUse {
  constructor(
    readonly description: SchemaDescription,
    /** Keywords to lay over the finished schema. */
    readonly refine?: (schema: JsonSchema) => JsonSchema,
  ) {}
}

/** Part of a document, in which a {@link SchemaUse} may stand wherever a schema does. */
export type Draft = Readonly<Record<string, unknown>>;

/** Media Type Objects by media type. */
export type Content = Readonly<Record<string, Draft>>;

export interface ResponseDescription {
  readonly status: number;
  readonly description: string;
  readonly headers?: Readonly<Record<string, Draft>> | undefined;
  readonly content?: Content | undefined;
}

/** One operation, as plain data. */
export interface OperationDescription {
  readonly method: string;
  /** A template; `{*rest}` may end it. */
  readonly path: string;
  /** `operationId`, `summary` and the like. */
  readonly fields: Draft;
  readonly parameters: readonly Draft[];
  readonly requestBody: Draft | undefined;
  readonly responses: readonly ResponseDescription[];
  readonly security: readonly SecurityRequirementObject[] | undefined;
  /** The user's own fields, merged over the rest. */
  readonly overrides: Draft | undefined;
}

export interface ApiDescription {
  readonly info: Draft;
  readonly operations: readonly OperationDescription[];
  readonly securitySchemes: Readonly<Record<string, SecuritySchemeObject>>;
  /** The user's own root fields, each merged over what came before. */
  readonly overrides: readonly Draft[];
}
