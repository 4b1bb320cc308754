import type { OpenAPIObject as Document30 } from "openapi3-ts/oas30";
import type { OpenAPIObject, SecuritySchemeObject } from "openapi3-ts/oas31";
import { buildDocument } from "../../openapi/build.js";
import type { Draft } from "../../openapi/description.js";
import {
  type OpenApiWarning,
  type OpenApiWarningCategory,
  type OpenApiWarningCode,
  WARNING_CATEGORIES,
} from "../../openapi/diagnostics.js";
import { deprecationWarnings, downlevel } from "../../openapi/downlevel/index.js";
import { isRecord } from "../../openapi/json-schema.js";
import { withErrorPrefix } from "../base/error-prefix.js";
import { checkKeys } from "../base/options.js";
import type { Registry } from "../dispatch/registry.js";
import type { Plan } from "../pipeline/plan.js";
import { describeOperation } from "./operation.js";

export interface DocumentOptions<Version extends "3.0" | "3.1" = "3.0" | "3.1"> {
  /** The OpenAPI version. Default: 3.1. */
  readonly version?: Version;
  /** Under `versioning`. Default: the default version, or else the last. */
  readonly apiVersion?: string | undefined;
  /** Throws on any downlevel warning that is not ignored. */
  readonly strict?: boolean;
  /** Codes or categories of warnings to leave out. */
  readonly ignore?: readonly (OpenApiWarningCode | OpenApiWarningCategory)[];
}

export interface DocumentResult<Version extends "3.0" | "3.1" = "3.0" | "3.1"> {
  readonly document: Version extends "3.0" ? Document30 : OpenAPIObject;
  readonly warnings: OpenApiWarning[];
}

/** What `createApi` says about the document as a whole. */
export interface DocumentRoot {
  readonly info: Draft;
  readonly fields: Draft | undefined;
  readonly edit: ((document: OpenAPIObject) => unknown) | undefined;
}

/** Builds a document anew, so the caller may change it. */
export function createDocument(registry: Registry, root: DocumentRoot, options: DocumentOptions = {}): DocumentResult {
  const { version = "3.1", apiVersion, strict, ignore = [] } = options;
  withErrorPrefix("api.openapi", () => checkDocumentOptions(options));

  const built = build(registry, root, apiVersion);
  const converted = version === "3.0" ? downlevel(built.document) : { document: built.document, warnings: [] };
  const warnings = [...built.warnings, ...deprecationWarnings(built.document), ...converted.warnings].filter(
    ({ code, category }) => !ignore.includes(code) && !ignore.includes(category),
  );
  const losses = strict ? warnings.filter(({ category }) => category === "downlevel") : [];
  if (losses.length > 0) {
    const list = losses.map(({ code, path, message }) => `\n  ${code} at ${path}: ${message}`).join("");
    throw new Error(`OpenAPI 3.0 cannot say all of this document. Fix these, or name them in \`ignore\`:${list}`);
  }
  return { document: converted.document, warnings };
}

function checkDocumentOptions(options: DocumentOptions): void {
  checkKeys(options, ["version", "apiVersion", "strict", "ignore"]);
  if (![undefined, "3.0", "3.1"].includes(options.version)) {
    throw new Error('version is that of OpenAPI, "3.0" or "3.1". For a version of the API, use apiVersion.');
  }
  const known: readonly string[] = Object.entries(WARNING_CATEGORIES).flat();
  const stranger = options.ignore?.find((name) => !known.includes(name));
  if (stranger !== undefined) throw new Error(`"${stranger}" is no code or category of a warning.`);
}

function build(registry: Registry, root: DocumentRoot, apiVersion: string | undefined): DocumentResult<"3.1"> {
  const { versions } = registry.environment;
  const name = apiVersion ?? versions?.options.default ?? versions?.all.at(-1);
  const version = versions !== undefined && name !== undefined ? { versions, name } : undefined;
  const plans = [...registry.tableFor(name).operations.values()]
    .map(({ plan }) => plan)
    .filter(({ operation }) => !operation.hidden);

  const { document, warnings } = buildDocument({
    info: { ...root.info, "x-api-version": name },
    operations: plans.map((plan) =>
      withErrorPrefix(`${plan.method} ${plan.path}`, () => describeOperation(plan, version)),
    ),
    securitySchemes: securitySchemes(registry, plans),
    overrides: [...registry.rootFields, root.fields ?? {}],
  });
  return { document: edited(document, root.edit?.(document)), warnings };
}

/** `(doc) => (doc.info.title = "X")` returns "X", so a result is used only if it looks like a document. */
function edited(document: OpenAPIObject, result: unknown): OpenAPIObject {
  if (result instanceof Promise) throw new Error("The function given as `openapi` must be synchronous.");
  return isRecord(result) && "openapi" in result ? (result as unknown as OpenAPIObject) : document;
}

function securitySchemes(registry: Registry, plans: readonly Plan[]): Record<string, SecuritySchemeObject> {
  const used = plans.flatMap(({ policies }) => policies.flatMap(({ schemes }) => [...schemes]));
  const all = [...Object.entries(registry.layer.config?.auth?.schemes ?? {}), ...used];
  return Object.fromEntries(all.map(([name, { description }]) => [name, description]));
}
