import { type Awaitable, whenReady } from "../base/step.js";
import type { Middleware } from "../declaration/middleware.js";
import { adopt } from "../exchange/adopt.js";
import type { Exchange, Responder, Step } from "../exchange/exchange.js";
import { Problem } from "../http/problem.js";
import { checkSendable, copyReply, Reply } from "../http/reply.js";
import { tieToExchange } from "../output/finish.js";
import { respondToThrow } from "../output/problem-respond.js";

type Attempt = (exchange: Exchange) => Awaitable<Reply>;

/** Runs the steps that are present, then `respond`. It stays synchronous until one of them returns a promise. */
export function sequence(optionalSteps: readonly (Step | undefined)[], respond: Attempt): Responder {
  const steps = optionalSteps.filter((step) => step !== undefined);

  const runFrom = (start: number, exchange: Exchange): Awaitable<Reply> => {
    try {
      for (let index = start; index < steps.length; index++) {
        const pending = (steps[index] as Step)(exchange);
        if (pending === undefined) continue;
        return pending.then(
          () => runFrom(index + 1, exchange),
          (thrown) => respondToThrow(thrown, exchange),
        );
      }
      const reply = respond(exchange);
      return reply instanceof Reply ? reply : reply.catch((thrown) => respondToThrow(thrown, exchange));
    } catch (thrown) {
      return respondToThrow(thrown, exchange);
    }
  };
  return (exchange) => runFrom(0, exchange);
}

/** Wraps `inner` in middleware, the first of the list outermost. */
export function wrap(middleware: readonly Middleware[], inner: Responder): Responder {
  return middleware.reduceRight((next, current) => sequence([], callMiddleware(current, next)), inner);
}

function callMiddleware(middleware: Middleware, inner: Responder): Attempt {
  const label = `The middleware ${middleware.name || "(anonymous)"}`;
  const accept = (answer: unknown, exchange: Exchange): Awaitable<Reply> => acceptAnswer(answer, exchange, label);
  return (exchange) => {
    let called = false;
    const next = (): Awaitable<Reply> => {
      if (called) throw new Error(`${label} called next() twice.`);
      called = true;
      return inner(exchange);
    };
    return whenReady(middleware(exchange, next), exchange, accept);
  };
}

/** Turns what user code returned into the exchange's reply. `label` names that code in an error message. */
export function acceptAnswer(answer: unknown, exchange: Exchange, label: string): Awaitable<Reply> {
  if (answer instanceof Problem) return respondToThrow(answer, exchange);
  if (!(answer instanceof Reply || answer instanceof Response)) {
    throw new TypeError(`${label} must return the result of next(), a Reply, a Response or a problem.`);
  }
  // First, so that the stream ends even if the rest of the answer is refused.
  const body = tieToExchange(answer.body ?? undefined, exchange);
  const reply = answer === exchange.reply ? answer : copyReply(answer);
  reply.body = body;
  checkSendable(reply, label);
  return reply === answer ? reply : adopt(reply, exchange);
}
