/** Every warning by its code. The code and category types derive from this, and the docs are tested against it. */
export const WARNING_CATEGORIES = {
  "schema-not-expressible": "schema",
  "paths-ambiguous": "paths",
  "example-deprecated": "deprecation",

  // What a 3.0 document lacks.
  "webhooks-removed": "downlevel",
  "info-summary-removed": "downlevel",
  "license-identifier-removed": "downlevel",
  "mutual-tls-removed": "downlevel",
  "security-roles-removed": "downlevel",
  "schema-dialect-removed": "downlevel",
  "path-items-inlined": "downlevel",
  "reference-override-removed": "downlevel",
  "reference-target-removed": "downlevel",
  "request-body-ignored": "downlevel",
  "responses-added": "downlevel",

  // What a 3.0 Schema Object lacks.
  "const-to-enum": "downlevel",
  "examples-to-example": "downlevel",
  "pattern-properties-removed": "downlevel",
  "property-names-removed": "downlevel",
  "unevaluated-properties-removed": "downlevel",
  "unevaluated-items-removed": "downlevel",
  "content-encoding-removed": "downlevel",
  "content-media-type-removed": "downlevel",
  "content-schema-removed": "downlevel",
  "tuple-to-array": "downlevel",
  "contains-removed": "downlevel",
  "conditional-removed": "downlevel",
  "dependencies-removed": "downlevel",
  "composition-loosened": "downlevel",
  "definitions-moved": "downlevel",
  "keyword-removed": "downlevel",
} as const;

/** Names one kind of warning. Codes are stable; messages are not. */
export type OpenApiWarningCode = keyof typeof WARNING_CATEGORIES;

/** Names a family of codes: `"downlevel"`, `"deprecation"`, `"schema"` or `"paths"`. */
export type OpenApiWarningCategory = (typeof WARNING_CATEGORIES)[OpenApiWarningCode];

/**
 * Something the document could not say, or says in another way than it was declared.
 *
 * @example
 * const losses = api.openapi({ version: "3.0" }).warnings.filter(({ category }) => category === "downlevel");
 */
export interface OpenApiWarning {
  readonly code: OpenApiWarningCode;
  readonly category: OpenApiWarningCategory;
  /** A JSON Pointer into the 3.1 document, whichever version was asked for. */
  readonly path: string;
  readonly message: string;
}

/** Makes a warning. The category comes from the catalogue, so the two cannot disagree. */
export function warning(code: OpenApiWarningCode, path: string, message: string): OpenApiWarning {
  return { code, category: WARNING_CATEGORIES[code], path, message };
}
