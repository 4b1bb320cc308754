import { type Awaitable, whenReady } from "../base/step.js";
import type { Exchange } from "../exchange/exchange.js";
import { type Parse, Refusal } from "../schema/contract.js";
import { toFieldError } from "../schema/validation.js";
import { type Revision, revise } from "./text/revision.js";

/** Reads the request's text again. It must report no errors: those of the first reading stand. */
type Reread = (revision: Revision, exchange: Exchange) => unknown;

export type Validate = (candidate: unknown, exchange: Exchange, reread?: Reread) => Awaitable<void>;

/**
 * Checks a decoded value. It becomes `input[key]`, or its faults, placed under `location`, join the one 422. Given
 * `reread`, a value that was read from text and refused is tried in its other readings first.
 */
export function validator(parse: Parse, key: string, location: string): Validate {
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
  const recordRevised = (outcome: unknown, exchange: Exchange, reread: Reread): Awaitable<void> => {
    if (!(outcome instanceof Refusal)) return record(outcome, exchange);
    // Every field may need another reading, so the list of faults must not stop short of any.
    const { errors, fields } = exchange.settings.limits;
    const verdict = revise(outcome, (revision) => reread(revision, exchange), parse, Math.max(errors, fields));
    return whenReady(verdict, exchange, record);
  };
  return (candidate, exchange, reread) => {
    const outcome = parse(candidate, exchange.settings.limits.errors);
    if (reread === undefined) return whenReady(outcome, exchange, record);
    if (outcome instanceof Promise) return outcome.then((settled) => recordRevised(settled, exchange, reread));
    return recordRevised(outcome, exchange, reread);
  };
}
