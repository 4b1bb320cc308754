import {
  type Attributes,
  createContextKey,
  type Span,
  SpanKind,
  type Context as TraceContext,
  trace,
} from "@opentelemetry/api";
import { honoBindingsOf } from "../../http/node-response.js";
import type { Context } from "../../index.js";

/** The server span that the host's own instrumentation has opened for a request. */
export interface HostSpan {
  readonly span: Span;
  /** Present under `@opentelemetry/instrumentation-http`, which also records the duration, with this `route`. */
  readonly metadata?: { route?: string };
}

/** The key behind `getRPCMetadata` of `@opentelemetry/core`. Keys are global symbols, so that package is not needed. */
const RPC_METADATA = createContextKey("OpenTelemetry SDK Context Key RPC_METADATA");

/** Spans that stand for a request already. A request that its handler makes in process must not rename them. */
const taken = new WeakSet<object>();

export function markTaken(span: Span): void {
  taken.add(span);
}

/** Finds the host's server span for this request in `active`. Only the first request to ask gets it. */
export function takeHostSpan(active: TraceContext, ctx: Context): HostSpan | undefined {
  const metadata = active.getValue(RPC_METADATA) as { type: string; span: Span; route?: string } | undefined;
  const host = metadata?.type === "http" ? { span: metadata.span, metadata } : activeServerSpan(active);
  if (host === undefined || taken.has(host.span) || isForAnotherRequest(host, ctx)) return undefined;
  taken.add(host.span);
  return host;
}

/** True where the host serves something else, such as a page, and that code has called `api.fetch`. */
function isForAnotherRequest({ span, metadata }: HostSpan, { raw }: Context): boolean {
  if (raw.fetch === undefined || honoBindingsOf(raw) !== undefined) return false;
  const { headers, url } = raw.fetch.request;
  // A request that came through Node's server has a Host header. One that is made with `new Request` has none.
  if (metadata !== undefined && !headers.has("host")) return true;
  const { attributes = {} } = span as { readonly attributes?: Attributes };
  if (attributes["rpc.method"] !== undefined) return true;
  const target = attributes["url.path"] ?? attributes["http.target"];
  // The host may have taken a prefix off the path before it passed the request on.
  return typeof target === "string" && !target.replace(/\?.*/, "").endsWith(new URL(url).pathname.replace(/^\/$/, ""));
}

/** The API has no way to read a span's kind, but the SDK's spans carry it. */
function activeServerSpan(active: TraceContext): HostSpan | undefined {
  const span: (Span & { readonly kind?: SpanKind }) | undefined = trace.getSpan(active);
  return span?.kind === SpanKind.SERVER && span.isRecording() ? { span } : undefined;
}
