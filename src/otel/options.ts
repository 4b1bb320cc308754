import type { MeterProvider, TracerProvider } from "@opentelemetry/api";
import type { Context } from "../index.js";

export interface OtelOptions {
  /** Requests that get no span and no measurement: exact paths and route templates, or a test of your own. */
  readonly exclude?: readonly string[] | ((ctx: Context) => boolean);
  /** Default: the global one, even if it is registered later. */
  readonly tracerProvider?: TracerProvider;
  /** Default: the global one, even if it is registered later. */
  readonly meterProvider?: MeterProvider;
}

const NAMES = ["exclude", "tracerProvider", "meterProvider"];
const PATH = /^\/(?:[^*?]|(?<=\{)\*)*$/;

export function checkOptions(options: OtelOptions): void {
  if (typeof options !== "object" || options === null) throw new TypeError("otel: call it with an object of options.");
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(`otel: there is no option "${unknown}". The options are ${NAMES.join(", ")}.`);
  }
  const { exclude = [], tracerProvider, meterProvider } = options;
  if (typeof exclude !== "function" && !(Array.isArray(exclude) && exclude.every((path) => PATH.test(path)))) {
    throw new TypeError('otel: exclude must be a function, or an array of paths or route templates such as "/health".');
  }
  if (tracerProvider !== undefined && typeof tracerProvider?.getTracer !== "function") {
    throw new TypeError("otel: tracerProvider must be a TracerProvider, which has the method getTracer.");
  }
  if (meterProvider !== undefined && typeof meterProvider?.getMeter !== "function") {
    throw new TypeError("otel: meterProvider must be a MeterProvider, which has the method getMeter.");
  }
}

export function toExclusionTest({ exclude }: OtelOptions): (ctx: Context) => boolean {
  if (typeof exclude === "function") return (ctx) => exclude(ctx) === true;
  const paths = new Set<string | undefined>(exclude);
  return (ctx) => paths.has(ctx.path) || paths.has(ctx.operation?.path);
}
