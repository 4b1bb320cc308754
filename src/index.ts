export type { OpenApiWarning, OpenApiWarningCategory, OpenApiWarningCode } from "../openapi/diagnostics.js";
export type { Api } from "./api/api-types.js";
export { type Attachment, attach } from "./api/attach.js";
export { createApi } from "./api/create-api.js";
export { fromRequest, toResponse } from "./api/fetch.js";
export type { Group } from "./api/group-types.js";
export { type Middleware, middleware, type Provider, provide } from "./api/middleware.js";
export type { MountOptions } from "./api/mount.js";
export type { Operation } from "./api/operation.js";
export type { OperationDraft } from "./api/spec.js";
export type { Versioning } from "./api/versions.js";
export type { EventsBody, FormBody, FormPartsBody, ItemsBody, RawBody } from "./bodies/kinds.js";
export { binary, form, formParts, jsonArray, ndjson, sse, text } from "./bodies/kinds.js";
export type { ServerEvent } from "./bodies/values.js";
export type { Context, CookieOptions, Diagnostic, Empty } from "./exchange/context.js";
export type { BodyFlow, BodySink, HostRequest, Raw } from "./exchange/host.js";
export type { Method, OperationInfo } from "./exchange/operation-info.js";
export { Reply } from "./exchange/reply.js";
export type { TrustProxy } from "./exchange/trust-proxy.js";
export { cborFormat } from "./formats/cbor.js";
export type { Format } from "./formats/format.js";
export { jsonFormat } from "./formats/json.js";
export { negotiate } from "./formats/negotiate.js";
export { yamlFormat } from "./formats/yaml.js";
export type { FormPart } from "./input/form/index.js";
export type { Limits } from "./input/limits.js";
export { contentDisposition } from "./output/content-disposition.js";
export { type Transformer, transformer } from "./output/transformer.js";
export { type FieldError, Problem, problem } from "./problems/problem.js";
export { type ProblemType, problemType } from "./problems/problem-type.js";
export type { ErrorModel } from "./problems/render.js";
export type { Constraint } from "./routing/constraints.js";
export type { Schema } from "./schema/contract.js";
export { duration } from "./schema/duration.js";
export type { Enveloped, EnvelopedSchema } from "./schema/enveloped.js";
export type { PatchOf } from "./schema/patch-of.js";
export { patchOf } from "./schema/patch-of.js";
export {
  apiKeyAuth,
  basicAuth,
  bearerAuth,
  oauth2Auth,
  openIdConnectAuth,
  type SecurityScheme,
} from "./security/schemes.js";
