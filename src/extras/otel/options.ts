import type { MeterProvider, TracerProvider } from "@opentelemetry/api";
import type { Rule } from "../../base/options.js";
import type { Context } from "../../index.js";
import { AN_EXCLUSION } from "../middleware/exclusion.js";

export interface OtelOptions {
  /** Requests that get no span and no measurement: exact paths and route templates, or a test of your own. */
  readonly exclude?: readonly string[] | ((ctx: Context) => boolean);
  /** Default: the global one, even if it is registered later. */
  readonly tracerProvider?: TracerProvider;
  /** Default: the global one, even if it is registered later. */
  readonly meterProvider?: MeterProvider;
}

export const RULES = {
  exclude: AN_EXCLUSION,
  tracerProvider: provider("TracerProvider", "getTracer"),
  meterProvider: provider("MeterProvider", "getMeter"),
};

function provider(kind: string, method: string): Rule {
  return [`a ${kind}, which has the method ${method}`, (value) => typeof Object(value)[method] === "function"];
}
