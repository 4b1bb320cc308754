import { type Awaitable, whenReady } from "../base/step.js";
import type { Exchange } from "../exchange/exchange.js";
import { Refusal, type Schema } from "../schema/contract.js";
import { parserOf } from "../schema/index.js";
import { toFieldError } from "../schema/validation.js";

export type Validate = (candidate: unknown, exchange: Exchange) => Awaitable<void>;

/** Checks a decoded value. It becomes `input[key]`, or its faults, placed under `location`, join the one 422. */
export function validator(schema: Schema, key: string, location: string): Validate {
  const parse = parserOf(schema);
  const record = (outcome: unknown, exchange: Exchange): void => {
    if (!(outcome instanceof Refusal)) {
      exchange.input[key] = outcome;
      return;
    }
    for (const issue of outcome.issues) {
      const error = toFieldError(location, issue);
      exchange.addError(location === "header" ? { ...error, location: error.location.toLowerCase() } : error);
    }
  };
  return (candidate, exchange) => whenReady(parse(candidate, exchange.settings.limits.errors), exchange, record);
}
