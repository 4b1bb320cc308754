import {
  type Attributes,
  context,
  type Histogram,
  type MeterProvider,
  metrics,
  propagation,
  type Span,
  SpanKind,
  SpanStatusCode,
  type TextMapGetter,
  type Context as TraceContext,
  trace,
} from "@opentelemetry/api";
import { checkOptions } from "../../base/options.js";
import { andThen } from "../../base/step.js";
import type { Context, Middleware, Reply } from "../../index.js";
import { statusOfAbort } from "../middleware/abort-status.js";
import { exceptFor } from "../middleware/exclusion.js";
import { boundedAttributes, samplingAttributes, spanName, urlAttributes } from "./attributes.js";
import { type HostSpan, markTaken, takeHostSpan } from "./host-span.js";
import { type OtelOptions, RULES } from "./options.js";
import { traceBody } from "./stream.js";

const SCOPE = "zornica";
/** In seconds, as the HTTP semantic conventions advise. */
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

const HEADERS: TextMapGetter<Context> = {
  get: (ctx, name) => ctx.header(name),
  keys: (ctx) => propagation.fields().filter((name) => ctx.header(name) !== undefined),
};

/** The options of the `otel()` that each request has passed. */
const observers = new WeakMap<Context, OtelOptions>();

/**
 * Gives each request a server span, named by its route template, and records `http.server.request.duration`. The
 * span is active in all that comes after this middleware, so put it first. Where the host is instrumented
 * already, it adds the route to the host's span instead.
 *
 * @example
 * const api = createApi({ title, version, use: [otel({ exclude: ["/health"] })] });
 * api.post("/orders", {}, () => void trace.getActiveSpan()?.addEvent("ordered"));
 */
export function otel(options: OtelOptions = {}): Middleware {
  checkOptions("otel", options, RULES);
  const { tracerProvider, meterProvider } = options;
  const tracer = (tracerProvider ?? trace).getTracer(SCOPE);
  const histogram = durationHistogram(meterProvider);
  // The host reports to the global providers. Any other provider would get nothing if the work were left to the host.
  const tracesGlobally = (): boolean =>
    tracerProvider === undefined || tracerProvider.getTracer(SCOPE) === trace.getTracer(SCOPE);
  const measuresGlobally = (): boolean => meterProvider === undefined || meterProvider === metrics.getMeterProvider();

  const startSpan = (ctx: Context, attributes: Attributes): [Span, TraceContext] => {
    const parent = parentOf(ctx);
    const known = { kind: SpanKind.SERVER, attributes: Object.assign(samplingAttributes(ctx), attributes) };
    const span = tracer.startSpan(spanName(ctx), known, parent);
    if (span.isRecording()) {
      markTaken(span);
      span.setAttributes(urlAttributes(ctx));
    }
    return [span, trace.setSpan(parent, span)];
  };

  const observe: Middleware = (ctx, next) => {
    // An API and one that is mounted in it may both use this middleware.
    const outer = observers.get(ctx);
    if (outer && outer.tracerProvider === tracerProvider && outer.meterProvider === meterProvider) return next();
    observers.set(ctx, options);

    const start = performance.now();
    const attributes = boundedAttributes(ctx);
    const host = takeHostSpan(context.active(), ctx);
    if (host !== undefined) nameHostSpan(host, ctx);
    const ownsSpan = host === undefined || !tracesGlobally();
    const ownsDuration = host?.metadata === undefined || !measuresGlobally();
    const [span, active] = ownsSpan ? startSpan(ctx, attributes) : [host.span, context.active()];
    let reply: Reply | undefined;

    const markFailed = (errorType: string): void => {
      attributes["error.type"] ??= errorType;
      if (span.isRecording()) span.setAttribute("error.type", errorType).setStatus({ code: SpanStatusCode.ERROR });
    };
    ctx.onFinish(() => {
      const status = reply?.status ?? statusOfAbort(ctx);
      attributes["http.response.status_code"] = status;
      if (status >= 500) markFailed(String(status));
      if (ownsSpan) span.setAttributes(attributes).end();
      if (ownsDuration) histogram().record((performance.now() - start) / 1000, attributes, active);
    });

    const onStreamFailure = (error: unknown): void => {
      markFailed(error instanceof Error ? error.name : "_OTHER");
      // If the client has left, the span has ended already.
      if (span.isRecording()) span.recordException(error instanceof Error ? error : String(error));
    };
    return andThen(context.with(active, next), (ready) => {
      reply = ready;
      ready.body = traceBody(ready.body, active, onStreamFailure);
      return ready;
    });
  };
  return exceptFor(options.exclude, observe, { name: "otel" });
}

/** The host does not know the route. Its other attributes, its status and its end are left to it. */
function nameHostSpan({ span, metadata }: HostSpan, ctx: Context): void {
  if (ctx.operation === undefined) return;
  if (metadata !== undefined) metadata.route = ctx.operation.path;
  if (span.isRecording()) span.updateName(spanName(ctx)).setAttribute("http.route", ctx.operation.path);
}

/** The parent is the caller's span, or the active span if that is in the caller's trace already. */
function parentOf(ctx: Context): TraceContext {
  const local = context.active();
  const remote = propagation.extract(local, ctx, HEADERS);
  const hosts = trace.getSpan(local);
  const continued = hosts !== undefined && hosts.spanContext().traceId === trace.getSpanContext(remote)?.traceId;
  return continued ? trace.setSpan(remote, hosts) : remote;
}

/** Unlike a tracer, a meter that is taken before the SDK starts stays idle for good, so the provider is watched. */
function durationHistogram(given: MeterProvider | undefined): () => Histogram {
  let made: { readonly provider: MeterProvider; readonly histogram: Histogram } | undefined;
  return () => {
    const provider = given ?? metrics.getMeterProvider();
    if (made?.provider === provider) return made.histogram;
    const histogram = provider.getMeter(SCOPE).createHistogram("http.server.request.duration", {
      description: "Duration of HTTP server requests.",
      unit: "s",
      advice: { explicitBucketBoundaries: BUCKETS },
    });
    made = { provider, histogram };
    return histogram;
  };
}
