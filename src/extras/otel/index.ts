import {
  context,
  type Histogram,
  type MeterProvider,
  metrics,
  propagation,
  SpanKind,
  SpanStatusCode,
  type TextMapGetter,
  type Context as TraceContext,
  trace,
} from "@opentelemetry/api";
import { checkOptions } from "../../base/options.js";
import { type Context, type Middleware, middleware, Reply } from "../../index.js";
import { statusOfAbort } from "../middleware/abort-status.js";
import { toExclusionTest } from "../middleware/exclusion.js";
import { boundedAttributes, samplingAttributes, spanName, urlAttributes } from "./attributes.js";
import { type OtelOptions, RULES } from "./options.js";
import { traceBody } from "./stream.js";

const SCOPE = "zornica";
/** In seconds, as the HTTP semantic conventions advise. */
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

const HEADERS: TextMapGetter<Context> = {
  get: (ctx, name) => ctx.header(name),
  keys: (ctx) => propagation.fields().filter((name) => ctx.header(name) !== undefined),
};

/**
 * Gives each request a server span, named by its route template, and records `http.server.request.duration`. The
 * span is active in all that comes after this middleware, so put it first.
 *
 * @example
 * const api = createApi({ title, version, use: [otel({ exclude: ["/health"] })] });
 * api.post("/orders", {}, () => void trace.getActiveSpan()?.addEvent("ordered"));
 */
export function otel(options: OtelOptions = {}): Middleware {
  checkOptions("otel", options, RULES);
  const isExcluded = toExclusionTest(options.exclude);
  const tracer = (options.tracerProvider ?? trace).getTracer(SCOPE);
  const histogram = durationHistogram(options.meterProvider);

  return middleware(
    (ctx, next) => {
      if (isExcluded(ctx)) return next();
      const start = performance.now();
      const parent = parentOf(ctx);
      const attributes = boundedAttributes(ctx);
      const known = { kind: SpanKind.SERVER, attributes: Object.assign(samplingAttributes(ctx), attributes) };
      const span = tracer.startSpan(spanName(ctx), known, parent);
      const active = trace.setSpan(parent, span);
      let reply: Reply | undefined;
      let streamError: string | undefined;

      ctx.onFinish(() => {
        const status = reply?.status ?? statusOfAbort(ctx);
        const errorType = streamError ?? (status >= 500 ? String(status) : undefined);
        attributes["http.response.status_code"] = status;
        if (errorType !== undefined) {
          attributes["error.type"] = errorType;
          span.setStatus({ code: SpanStatusCode.ERROR });
        }
        span.setAttributes(attributes).end();
        histogram().record((performance.now() - start) / 1000, attributes, active);
      });
      if (span.isRecording()) span.setAttributes(urlAttributes(ctx));

      const onStreamFailure = (error: unknown): void => {
        // A client that leaves has ended the span already.
        streamError = error instanceof Error ? error.name : "_OTHER";
        if (span.isRecording()) span.recordException(error instanceof Error ? error : String(error));
      };
      const observe = (ready: Reply): Reply => {
        reply = ready;
        ready.body = traceBody(ready.body, active, onStreamFailure);
        return ready;
      };
      const pending = context.with(active, next);
      return pending instanceof Reply ? observe(pending) : pending.then(observe);
    },
    { name: "otel" },
  );
}

/** The caller's span, unless the host's own instrumentation has continued that trace already. */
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
