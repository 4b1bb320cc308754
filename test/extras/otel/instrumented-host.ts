// Serves an API under each host with the real HTTP instrumentation, and prints what was recorded for each request.
// It is a program of its own because the instrumentation patches node:http for the whole process.
import { once } from "node:events";
import { createRequire } from "node:module";
import { connect } from "node:net";
import { metrics, SpanKind, trace } from "@opentelemetry/api";
import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
import { AggregationTemporality, MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import express from "express";
import fastify from "fastify";
import { z } from "zod";
import { createApi, ndjson } from "zornica";
import { mount as mountOnExpress } from "zornica/express";
import { mount as mountOnFastify } from "zornica/fastify";
import { serve } from "zornica/node";
import { otel } from "zornica/otel";

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}
const reader = new Reader({ aggregationTemporalitySelector: () => AggregationTemporality.DELTA });
const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
new HttpInstrumentation();
createRequire(import.meta.url)("node:http");

const work = (name) => trace.getTracer("test").startSpan(name).end();

function makeApi() {
  const api = createApi({ title: "Test", version: "1.0.0", use: [otel({ exclude: ["/page"] })], onError() {} });
  api.get("/users/{id}", {}, () => work("query"));
  api.post("/users", { input: { body: z.object({}) } }, () => work("insert"));
  api.get("/nested", {}, async () => void (await api.fetch(new Request("http://localhost/users/1"))));
  api.get("/page", {}, async () => void (await api.fetch(new Request("http://localhost/users/1"))));
  api.get("/items", { output: ndjson(z.int()) }, async function* () {
    yield* [1, 2];
    await new Promise(setImmediate);
    work("page");
    throw new RangeError("broken");
  });
  return api;
}

const HOSTS = {
  serve: async () => Number(new URL((await serve(makeApi(), { port: 0, hostname: "127.0.0.1" })).url).port),
  async express() {
    const app = express();
    mountOnExpress(app, makeApi());
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    return server.address().port;
  },
  async fastify() {
    const app = fastify();
    await mountOnFastify(app, makeApi());
    return Number(new URL(await app.listen({ port: 0, host: "127.0.0.1" })).port);
  },
};

async function record(port, line, headers = "") {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  const body = line.startsWith("POST") ? "content-type: application/json\r\ncontent-length: 2\r\n\r\n{}" : "\r\n";
  socket.write(`${line} HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n${headers}${body}`);
  await new Promise((resolve) => socket.resume().on("close", resolve));

  // The host records its sample last, when the response closes.
  const samples = [];
  while (!samples.some((sample) => sample.startsWith("host"))) {
    await new Promise(setImmediate);
    for (const { scope, metrics } of (await reader.collect()).resourceMetrics.scopeMetrics) {
      for (const { attributes, value } of metrics.flatMap(({ dataPoints }) => dataPoints)) {
        samples.push(`${scope.name === "zornica" ? "otel()" : "host"} ${attributes["http.route"]} x${value.count}`);
      }
    }
  }
  const finished = exporter.getFinishedSpans();
  exporter.reset();
  const spans = finished.map(({ name, kind, attributes, parentSpanContext }) => ({
    name,
    server: kind === SpanKind.SERVER || undefined,
    route: attributes["http.route"],
    error: attributes["error.type"],
    parent: finished.find((span) => span.spanContext().spanId === parentSpanContext?.spanId)?.name,
  }));
  return { spans, samples: samples.sort() };
}

const UNSAMPLED = "traceparent: 00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-00\r\n";
const results = {};
for (const [name, start] of Object.entries(HOSTS)) {
  const port = await start();
  results[name] = {
    plain: await record(port, "GET /users/7"),
    body: await record(port, "POST /users"),
    stream: await record(port, "GET /items"),
    nested: await record(port, "GET /nested"),
    page: await record(port, "GET /page"),
    unsampledPage: await record(port, "GET /page", UNSAMPLED),
    unsampled: await record(port, "GET /users/7", UNSAMPLED),
  };
}
process.stdout.write(JSON.stringify(results), () => process.exit());
