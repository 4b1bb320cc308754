export type { OpenApiWarning, OpenApiWarningCategory, OpenApiWarningCode } from "../openapi/diagnostics.js";
export type { Api } from "./api/api-types.js";
export { attach } from "./api/attach.js";
export { createApi } from "./api/create-api.js";
export type { Group } from "./api/group-types.js";
export type { MountOptions } from "./api/mount.js";
export type { FormPart } from "./bodies/form-part.js";
export type { EventsBody, FormBody, FormPartsBody, ItemsBody, RawBody } from "./bodies/kinds.js";
export { binary, form, formParts, jsonArray, ndjson, sse, text } from "./bodies/kinds.js";
export type { ServerEvent } from "./bodies/values.js";
export { type Middleware, middleware, type Provider, provide } from "./declaration/middleware.js";
export type { Operation } from "./declaration/operation.js";
export type { OperationDraft } from "./declaration/spec.js";
export type { Versioning } from "./declaration/versions.js";
export type { Attachment } from "./dispatch/attach.js";
export type { Context, Diagnostic, Empty } from "./exchange/context.js";
export type { Method, OperationInfo } from "./exchange/operation-info.js";
export type { TrustProxy } from "./exchange/trust-proxy.js";
export { cborFormat } from "./formats/cbor.js";
export type { Format } from "./formats/format.js";
export { jsonFormat } from "./formats/json.js";
export { negotiate } from "./formats/negotiate.js";
export { yamlFormat } from "./formats/yaml.js";
export { contentDisposition } from "./http/content-disposition.js";
export { fromRequest } from "./http/fetch.js";
export type { BodyFlow, BodySink, HostRequest, Raw } from "./http/host.js";
export type { Limits } from "./http/limits.js";
export { type FieldError, Problem, problem } from "./http/problem.js";
export { Reply } from "./http/reply.js";
export type { CookieOptions } from "./http/set-cookie.js";
export { toResponse } from "./http/web-response.js";
export type { ErrorModel } from "./output/problem-render.js";
export { type ProblemType, problemType } from "./output/problem-type.js";
export { type Transformer, transformer } from "./output/transformer.js";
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
