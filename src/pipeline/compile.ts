import { whenReady } from "../base/step.js";
import type { Provider } from "../declaration/middleware.js";
import type { Handler, OperationSpec } from "../declaration/spec.js";
import type { Exchange, Responder, Step } from "../exchange/exchange.js";
import { escapePath } from "../http/path.js";
import { type FieldError, Problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import { refuseInvalidInput } from "../input/compile.js";
import { actAs, authenticate, authorizeResources } from "../security/steps.js";
import { sequence, wrap } from "./chain.js";
import type { Plan } from "./plan.js";
import type { AuthStage } from "./resolve.js";

/** The path of a request through one operation, from top to bottom. A step that is not needed is not there. */
export function compileOperation(plan: Plan): Responder {
  const { spec, handler, layers, authStages, input, output } = plan;
  const steps = [
    ...authStages.flatMap((stage) => [identify(stage, plan), ...stage.providers.map(provideState)]),
    plan.mountedAt === undefined ? undefined : enterMount(plan.mountedAt, plan),
    output.negotiate,
    ...input.steps,
    ...authorize(plan),
    // After `authorize`: its errors may come from stored data, which a refused caller must learn nothing about.
    spec.validate && validateRequest(spec.validate),
    callHandler(handler),
  ];
  const middleware = layers.flatMap((layer) => layer.middleware);
  return wrap(middleware, sequence(steps, output.respond));
}

function identify({ policy, hasAuth }: AuthStage, { authStages, policies }: Plan): Step | undefined {
  if (policy !== undefined) return authenticate(policy, authStages.length > 1);
  return hasAuth && policies.length > 0 ? actAs(undefined) : undefined;
}

/** A mounted API knows its operations without the prefix, so for its handlers `ctx.baseUrl` must end in it. */
function enterMount(prefix: string, { versions }: Plan): Step {
  const length = prefix === "/" ? 1 : prefix.split("/").length;
  return (exchange) => {
    const own = escapePath(exchange.path.split("/", length).join("/"));
    exchange.innerPrefix = versions && exchange.version ? versions.prefixed(own, exchange.version) : own;
  };
}

/** Under a mount, each API decides with its own principal, and the handler then gets that of the innermost. */
function authorize({ authStages, policies, method, declaredMethod = method }: Plan): Step[] {
  const guarded = policies.filter(({ resources }) => resources.length > 0);
  if (authStages.length === 1 || guarded.length === 0) {
    return guarded.flatMap((policy) => authorizeResources(policy, declaredMethod));
  }
  return [
    ...guarded.flatMap((policy) => [actAs(policy), ...authorizeResources(policy, declaredMethod)]),
    actAs(authStages.findLast(({ hasAuth }) => hasAuth)?.policy),
  ];
}

function provideState({ resolve }: Provider<object>): Step {
  return (exchange) => whenReady(resolve(exchange), exchange, mergeState);
}

function mergeState(provided: object, { state }: Exchange): void {
  // Middleware refuses by returning these. From a provider, they must not pass for values and let the request go on.
  if (provided instanceof Error) throw provided;
  if (provided instanceof Reply || provided instanceof Response) {
    throw new TypeError("A provider gives values for ctx.state, not a response. Throw a problem, or use middleware.");
  }
  Object.assign(state, provided);
}

function validateRequest(validate: NonNullable<OperationSpec["validate"]>): Step {
  return (exchange) => whenReady(validate(exchange.input as never, exchange as never), exchange, refuseWith);
}

function refuseWith(errors: unknown, exchange: Exchange): void {
  if (errors !== undefined && !(Array.isArray(errors) && errors.every((error) => typeof error?.message === "string"))) {
    throw new TypeError("validate must give a list of { code, message, location }, or nothing.");
  }
  for (const { code, message, location } of (errors ?? []) as FieldError[]) {
    exchange.addError({ code, message, location });
  }
  refuseInvalidInput(exchange);
}

function callHandler(handler: Handler): Step {
  return (exchange) => {
    // The client has been told that the request failed, as by a timeout, so it must not take effect now.
    if (exchange.aborted?.reason instanceof Problem) throw exchange.aborted.reason;
    return whenReady(handler(exchange.input as never, exchange as never), exchange, keepResult);
  };
}

function keepResult(result: unknown, exchange: Exchange): void {
  exchange.result = result;
}
