import { trace } from "@opentelemetry/api";
import { BatchSpanProcessor, NodeTracerProvider, type SpanExporter } from "@opentelemetry/sdk-trace-node";
import { pino } from "pino";
import { config } from "./config.js";

const activeTraceId = (): string | undefined => trace.getActiveSpan()?.spanContext().traceId;

/** A line that is written during a request carries the id of its trace. */
export const log = pino({
  level: config.LOG_LEVEL,
  mixin: () => ({ traceId: activeTraceId() }),
});

/** Writes spans to the log, so that the example needs no collector. An OTLP exporter goes in its place. */
const toLog: SpanExporter = {
  export(spans, done) {
    for (const span of spans) {
      const { traceId, spanId } = span.spanContext();
      const { name, attributes, parentSpanContext, duration } = span;
      const durationMs = duration[0] * 1e3 + duration[1] / 1e6;
      log.info(
        { traceId, span: { name, spanId, parentId: parentSpanContext?.spanId, durationMs, attributes } },
        "span",
      );
    }
    done({ code: 0 });
  },
  shutdown: async () => {},
};

export function startTracing(): NodeTracerProvider {
  const provider = new NodeTracerProvider({ spanProcessors: [new BatchSpanProcessor(toLog)] });
  provider.register();
  return provider;
}
