import type { Awaitable } from "../base/step.js";
import { adopt } from "../exchange/adopt.js";
import type { Exchange } from "../exchange/exchange.js";
import { mergeHeader } from "../http/headers.js";
import { Problem, problem } from "../http/problem.js";
import { checkSendable, copyReply, Reply } from "../http/reply.js";
import { renderProblemDetails } from "./problem-render.js";

const INTERNAL = problem(500, "The server could not complete the request.");
// The status is nginx's. No client reads it; it is for logs and metrics.
const CLIENT_LEFT = problem(499, "The request was aborted.", { title: "Client Closed Request" });

/** Turns any thrown value into a reply. Only a problem's text reaches the client. It never throws or rejects. */
export function respondToThrow(thrown: unknown, exchange: Exchange): Awaitable<Reply> {
  if (thrown instanceof Reply) return sendThrown(thrown, exchange);
  const answer = toProblem(thrown, exchange);
  try {
    const reply = exchange.settings.renderProblem(answer, exchange);
    if (reply instanceof Reply) return withHeaders(reply, answer, exchange);
    return reply.then((ready) => withHeaders(ready, answer, exchange)).catch((error) => lastResort(error, exchange));
  } catch (error) {
    return lastResort(error, exchange);
  }
}

/** Whether `error` was caused by the request's abort. Such errors are not reported to `onError`. */
export function isAbort(error: unknown, { aborted }: Exchange): boolean {
  return aborted !== undefined && (error === aborted.reason || (error instanceof Error && error.name === "AbortError"));
}

function sendThrown(reply: Reply, exchange: Exchange): Awaitable<Reply> {
  try {
    checkSendable(reply, "The code that threw a Reply");
    return adopt(copyReply(reply), exchange);
  } catch (error) {
    return respondToThrow(error, exchange);
  }
}

function toProblem(thrown: unknown, exchange: Exchange): Problem {
  if (thrown instanceof Problem) {
    if (thrown.status >= 500 && thrown.cause !== undefined) exchange.report(thrown.cause);
    return thrown;
  }
  if (isAbort(thrown, exchange)) {
    return exchange.aborted?.reason instanceof Problem ? exchange.aborted.reason : CLIENT_LEFT;
  }
  exchange.report(thrown);
  return INTERNAL;
}

function withHeaders(reply: Reply, { headers }: Problem, exchange: Exchange): Reply {
  if (headers !== undefined) {
    for (const [name, value] of Object.entries(headers)) mergeHeader(reply.headers, name, value);
  }
  return adopt(reply, exchange);
}

/**
 * The 500 for when a problem could not be written. It must not use the error model or a format, which may be the cause.
 */
function lastResort(error: unknown, exchange: Exchange): Reply {
  exchange.report(error);
  const body = JSON.stringify(renderProblemDetails(INTERNAL));
  return adopt(new Reply(500, body, { "content-type": "application/problem+json" }), exchange);
}
