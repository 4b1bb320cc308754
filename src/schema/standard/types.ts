import type { JsonSchema } from "../../../openapi/json-schema.js";
import type { Direction } from "../../../openapi/schema-description.js";

/** An issue as Standard Schema defines it, with the members that well-known libraries add. */
export interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
  readonly code?: unknown;
  readonly type?: unknown;
  readonly expected?: unknown;
  readonly keys?: unknown;
}

export type StandardResult =
  { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly StandardIssue[] };

export interface ConversionOptions {
  readonly target: "draft-2020-12";
  readonly libraryOptions?: Record<string, unknown> | undefined;
}

/** A Standard Schema that also implements Standard JSON Schema. */
export interface StandardSchema<Input = unknown, Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
    readonly validate: (value: unknown) => StandardResult | Promise<StandardResult>;
    readonly jsonSchema: Readonly<Record<Direction, (options: ConversionOptions) => Record<string, unknown>>>;
  };
}

/** The `vendor` of the schemas that `fromZod3()` returns. */
export const ZOD_3 = "Zod 3";

/** Converts one side of a schema, with options that only its library understands. */
export type Converter = (libraryOptions?: Record<string, unknown>) => JsonSchema;

/** A converter's refusal of a schema, with what to write instead if that is known. */
export class NotConvertible extends Error {
  constructor(
    reason: string | undefined,
    readonly remedy: string | undefined,
  ) {
    super(reason);
  }
}
