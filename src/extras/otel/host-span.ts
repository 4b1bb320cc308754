import { createContextKey, type Span, SpanKind, type Context as TraceContext, trace } from "@opentelemetry/api";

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

/** Finds the host's server span in `active`. Only the first request to ask gets it. */
export function takeHostSpan(active: TraceContext): HostSpan | undefined {
  const metadata = active.getValue(RPC_METADATA) as { type: string; span: Span; route?: string } | undefined;
  const host = metadata?.type === "http" ? { span: metadata.span, metadata } : activeServerSpan(active);
  if (host === undefined || taken.has(host.span)) return undefined;
  taken.add(host.span);
  return host;
}

/** The API has no way to read a span's kind, but the SDK's spans carry it. */
function activeServerSpan(active: TraceContext): HostSpan | undefined {
  const span: (Span & { readonly kind?: SpanKind }) | undefined = trace.getSpan(active);
  return span?.kind === SpanKind.SERVER && span.isRecording() ? { span } : undefined;
}
