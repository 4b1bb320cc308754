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

/** Lists the steps of a request for one operation, in order. Steps that the operation does not need are left out. */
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

/** Adds the mount's prefix to `ctx.baseUrl`, because a mounted API's `operation.url()` does not include it. */
function enterMount(prefix: string, { versions }: Plan): Step {
  const length = prefix === "/" ? 1 : prefix.split("/").length;
  return (exchange) => {
    const own = escapePath(exchange.path.split("/", length).join("/"));
    exchange.innerPrefix = versions && exchange.version ? versions.prefixed(own, exchange.version) : own;
  };
}

/** Under a mount, each API authorizes with the principal that its own schemes found. The handler gets the innermost. */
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
  // Middleware refuses by returning a problem or a reply. If a provider does so, it must not be merged into the state,
  // or the request would go on.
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
    // The client has already had an error, such as a timeout's 503, so the handler must not run now.
    if (exchange.aborted?.reason instanceof Problem) throw exchange.aborted.reason;
    return whenReady(handler(exchange.input as never, exchange as never), exchange, keepResult);
  };
}

function keepResult(result: unknown, exchange: Exchange): void {
  exchange.result = result;
}
