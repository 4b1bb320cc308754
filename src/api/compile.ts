import type { Exchange, Responder, Step } from "../exchange/exchange.js";
import { whenReady } from "../exchange/step.js";
import { refuseInvalidInput } from "../input/compile.js";
import type { FieldError } from "../problems/problem.js";
import { authenticate, authorizeResources } from "../security/steps.js";
import { sequence, wrap } from "./chain.js";
import type { Provider } from "./middleware.js";
import type { Plan } from "./plan.js";
import type { Handler, OperationSpec } from "./spec.js";

/** The path of a request through one operation, from top to bottom. A step that is not needed is not there. */
export function compileOperation({ method, spec, handler, layers, admissions, gates, input, output }: Plan): Responder {
  const steps = [
    ...admissions.flatMap(({ gate, providers }) => [
      gate && authenticate(gate, gate === gates.at(-1)),
      ...providers.map(provideState),
    ]),
    output.negotiate,
    ...input.steps,
    spec.validate && validateRequest(spec.validate),
    ...gates.flatMap((gate) => authorizeResources(gate, method)),
    callHandler(handler),
  ];
  const middleware = layers.flatMap((layer) => layer.middleware);
  return wrap(middleware, sequence(steps, output.respond));
}

function provideState({ resolve }: Provider<object>): Step {
  return (exchange) => whenReady(resolve(exchange), exchange, mergeState);
}

function mergeState(provided: object, { state }: Exchange): void {
  Object.assign(state, provided);
}

function validateRequest(validate: NonNullable<OperationSpec["validate"]>): Step {
  return (exchange) => whenReady(validate(exchange.input as never, exchange as never), exchange, refuseWith);
}

function refuseWith(errors: readonly FieldError[] | undefined, exchange: Exchange): void {
  for (const { code, message, location } of errors ?? []) exchange.addError({ code, message, location });
  refuseInvalidInput(exchange);
}

function callHandler(handler: Handler): Step {
  return (exchange) => whenReady(handler(exchange.input as never, exchange as never), exchange, keepResult);
}

function keepResult(result: unknown, exchange: Exchange): void {
  exchange.result = result;
}
