import { context, metrics, propagation, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { ndjson, problem } from "zornica";
import { accessLog, timeout } from "zornica/middleware";
import { otel } from "zornica/otel";
import { gate } from "../../support/async.js";
import { listen, testApi } from "../../support/server.js";
import { getRaw, openRaw, recorder } from "../middleware/support.js";

const TRACE = "0af7651916cd43dd8448eb211c80319c";
const CALLER = "b7ad6b7169203331";
const PATIENT = { timeout: 20_000 };

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

function sdk() {
  const exporter = new InMemorySpanExporter();
  const reader = new Reader();
  return {
    tracerProvider: new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
    meterProvider: new MeterProvider({ readers: [reader] }),
    spans: () => exporter.getFinishedSpans(),
    histogram: async () => (await reader.collect()).resourceMetrics.scopeMetrics[0]?.metrics[0],
  };
}

/** The SDK starts after the middleware is made, as it does when an API's module is imported first. */
function traced(options = {}, apiOptions = {}) {
  const made = testApi({ use: [otel(options)], ...apiOptions });
  made.api.get("/users/{id}", {}, () => {});
  const started = sdk();
  started.tracerProvider.register();
  metrics.setGlobalMeterProvider(started.meterProvider);
  onTestFinished(() => {
    for (const part of [trace, metrics, context, propagation]) part.disable();
  });
  return { ...made, ...started };
}

const child = (name) => trace.getTracer("test").startSpan(name).end();

test("a server span has the route's name and the stable attributes, without the query's values", async () => {
  const { api, spans } = traced();
  const url = await listen(api);
  await getRaw(`${url}/users/7?key=secret&secret&a=b=secret`, { "user-agent": "test" });
  expect(spans()).toMatchObject([
    { name: "GET /users/{id}", kind: SpanKind.SERVER, status: { code: SpanStatusCode.UNSET } },
  ]);
  expect(spans()[0].attributes).toStrictEqual({
    "http.request.method": "GET",
    "http.route": "/users/{id}",
    "http.response.status_code": 204,
    "url.scheme": "http",
    "url.path": "/users/7",
    "url.query": "key=REDACTED&REDACTED&a=REDACTED",
    "server.address": "127.0.0.1",
    "server.port": Number(new URL(url).port),
    "client.address": "127.0.0.1",
    "user_agent.original": "test",
    "network.protocol.version": "1.1",
  });
});

test("an IPv6 host and a default port", async () => {
  const { api, spans } = traced();
  await api.fetch(new Request("https://[2001:db8::1]/users/1"));
  expect(spans()[0].attributes).toMatchObject({
    "server.address": "2001:db8::1",
    "server.port": 443,
    "url.scheme": "https",
  });
});

test("unknown paths and methods make no new names or series", async () => {
  const { send, spans, histogram } = traced();
  for (const method of ["GET", "PURGE", "LINK"]) for (const path of ["/a", "/b"]) await send(path, { method });
  expect([...new Set(spans().map(({ name }) => name))]).toEqual(["GET", "HTTP"]);
  expect(spans()[2].attributes).toMatchObject({
    "http.request.method": "_OTHER",
    "http.request.method_original": "PURGE",
  });
  expect((await histogram()).dataPoints.map(({ value }) => value.count)).toEqual([2, 4]);
});

test("the caller's trace and baggage continue into the handler, across awaits", async () => {
  const { api, send, spans } = traced();
  api.get("/", { output: z.string() }, async () => {
    await new Promise(setImmediate);
    child("query");
    return propagation.getActiveBaggage().getEntry("tenant").value;
  });
  const response = await send("/", { headers: { traceparent: `00-${TRACE}-${CALLER}-01`, baggage: "tenant=acme" } });
  expect(await response.json()).toBe("acme");
  const [query, server] = spans();
  expect(server.parentSpanContext).toMatchObject({ traceId: TRACE, spanId: CALLER });
  expect(query.parentSpanContext.spanId).toBe(server.spanContext().spanId);
});

test("under the host's own span of that trace, it is a child and not a sibling", async () => {
  const { send, spans } = traced();
  const headers = { traceparent: `00-${TRACE}-${CALLER}-01` };
  const remote = propagation.extract(context.active(), headers);
  const host = trace.getTracer("host").startSpan("host", {}, remote);
  await context.with(trace.setSpan(remote, host), () => send("/users/1", { headers }));
  expect(spans()[0].parentSpanContext.spanId).toBe(host.spanContext().spanId);
});

test("a malformed traceparent starts a trace, and an unsampled one is only measured", async () => {
  const { send, spans, histogram } = traced();
  for (const traceparent of ["nonsense", `00-${TRACE}-${CALLER}-00`]) {
    await send("/users/1", { headers: { traceparent } });
  }
  expect(spans().map((span) => span.parentSpanContext)).toEqual([undefined]);
  const { descriptor, dataPoints } = await histogram();
  expect(descriptor).toMatchObject({ name: "http.server.request.duration", unit: "s" });
  expect(dataPoints.map(({ attributes }) => attributes)).toEqual([
    {
      "http.request.method": "GET",
      "http.route": "/users/{id}",
      "http.response.status_code": 204,
      "url.scheme": "http",
    },
  ]);
  expect([dataPoints[0].value.count, dataPoints[0].value.buckets.boundaries.at(-1)]).toEqual([2, 10]);
});

test("a 5xx is an error and a 4xx is not; onError can record the cause", async () => {
  const { api, send, spans } = traced({}, { onError: (error) => trace.getActiveSpan().recordException(error) });
  api.get("/refuse", {}, () => Promise.reject(problem(409)));
  api.get("/fail", {}, () => Promise.reject(new Error("broken")));
  await send("/refuse");
  await send("/fail");
  expect(spans().map(({ status, attributes }) => [status.code, attributes["error.type"]])).toEqual([
    [SpanStatusCode.UNSET, undefined],
    [SpanStatusCode.ERROR, "500"],
  ]);
  expect(spans()[1].events[0].attributes["exception.message"]).toBe("broken");
});

test("inside a timeout, the span ends with what the client got", async () => {
  const { api, send, spans } = traced({}, { use: [timeout({ ms: 1 }), otel()] });
  api.get("/", {}, () => gate().opened);
  await send("/");
  expect(spans()).toMatchObject([{ attributes: { "http.response.status_code": 503 } }]);
});

test("an excluded path gets neither span nor measurement", async () => {
  const { send, spans, histogram } = traced({ exclude: ["/users/{id}"] });
  await send("/users/1");
  expect([spans(), await histogram()]).toEqual([[], undefined]);
});

test("providers of one's own are used in place of the global ones", async () => {
  const { tracerProvider, meterProvider, ...own } = sdk();
  const { send, spans } = traced({ tracerProvider, meterProvider });
  await send("/users/1");
  expect([spans().length, own.spans().length, (await own.histogram()).dataPoints.length]).toEqual([0, 1, 1]);
});

test.each([
  ["ends", SpanStatusCode.UNSET, undefined],
  ["fails", SpanStatusCode.ERROR, "RangeError"],
  ["is left", SpanStatusCode.UNSET, undefined],
])("a stream's span is active in its producer until it %s", async (how, code, errorType) => {
  const { api, spans } = traced();
  const { open, opened } = gate();
  api.get("/", { output: ndjson(z.int()) }, async function* () {
    yield* [1, 2];
    child("late");
    await opened;
    if (how === "fails") throw new RangeError("broken");
  });
  const response = (await openRaw(await listen(api))).resume();
  await expect.poll(() => spans().map(({ name }) => name), PATIENT).toEqual(["late"]);
  if (how === "is left") response.destroy();
  else open();
  await expect.poll(() => spans().length, PATIENT).toBe(2);
  const [late, server] = spans();
  expect(late.parentSpanContext.spanId).toBe(server.spanContext().spanId);
  expect([server.status.code, server.attributes["error.type"]]).toEqual([code, errorType]);
});

test("the access log writes with the request's span active, after a stream too", async () => {
  const { entries, logger } = recorder();
  const fields = () => ({ spanId: trace.getActiveSpan()?.spanContext().spanId });
  const { api, spans } = traced({}, { use: [otel(), accessLog({ logger, fields })] });
  api.get("/items", { output: ndjson(z.int()) }, async function* () {
    yield 1;
  });
  const url = await listen(api);
  for (const path of ["/users/7", "/items"]) await getRaw(url + path);
  await expect.poll(() => entries.length, PATIENT).toBe(2);
  expect(entries.map(({ spanId }) => spanId)).toEqual(spans().map((span) => span.spanContext().spanId));
});

const inServerSpan = (run, attributes = {}) =>
  trace
    .getTracer("host")
    .startActiveSpan("GET", { kind: SpanKind.SERVER, attributes }, (span) => run().finally(() => span.end()));

test("any server span of the host's gets the route, and no second one is made", async () => {
  const { send, spans, histogram } = traced();
  await inServerSpan(() => send("/users/1"));
  expect(spans()).toMatchObject([{ name: "GET /users/{id}", attributes: { "http.route": "/users/{id}" } }]);
  expect((await histogram()).dataPoints[0].value.count).toBe(1);
});

test.each([
  [{ "url.path": "/users/1" }, ["GET /users/{id}"]],
  [{ "http.target": "/api/users/1?full=true" }, ["GET /users/{id}"]],
  [{ "url.path": "/dashboard" }, ["GET /users/{id}", "GET"]],
  [{ "http.target": "/login?next=/users/1" }, ["GET /users/{id}", "GET"]],
  [{ "rpc.method": "GetUser" }, ["GET /users/{id}", "GET"]],
])("a server span with %j is renamed only if it stands for this request", async (attributes, names) => {
  const { send, spans } = traced();
  await inServerSpan(() => send("/users/1"), attributes);
  expect(spans().map(({ name }) => name)).toEqual(names);
});

test("inside the host's span, a provider gets a span of its own only if it is not the global one", async () => {
  const { spans, tracerProvider } = traced();
  const other = sdk();
  for (const provider of [tracerProvider, other.tracerProvider]) {
    await inServerSpan(() => testApi({ use: [otel({ tracerProvider: provider })] }).send("/"));
  }
  expect([spans().map((span) => span.instrumentationScope.name), other.spans().length]).toEqual([["host", "host"], 1]);
});

test("an API and one mounted in it that both use otel() give one span and one sample", async () => {
  const { api, send, spans, histogram } = traced();
  const inner = testApi({ use: [otel()] }).api;
  inner.get("/orders", {}, () => {});
  api.mount("/shop", inner);
  await send("/shop/orders");
  expect([spans().map(({ name }) => name), (await histogram()).dataPoints[0].value.count]).toEqual([
    ["GET /shop/orders"],
    1,
  ]);
});
