import { evaluatePreconditions, type Validators, validatorHeaders } from "../output/preconditions.js";
import { problem } from "../problems/problem.js";
import type { Exchange } from "./exchange.js";
import { Reply } from "./reply.js";

/** Ends the request, by a throw, where its conditions say so. */
export function applyPreconditions(current: Validators | undefined, exchange: Exchange): void {
  const { method, settings, representation } = exchange;
  if (!settings.conditional) {
    throw new Error("ctx.checkPreconditions can answer 304 or 412, so the operation needs `conditional: true`.");
  }
  // After a write they would describe the state that it replaced.
  if (current !== undefined && (method === "GET" || method === "HEAD")) {
    for (const [name, value] of Object.entries(validatorHeaders(current))) exchange.setHeader(name, value);
  }
  const status = evaluatePreconditions(method, (name) => exchange.header(name), current);
  if (status === 412) throw problem(412, "The resource is not in the state that the request's conditions ask for.");
  if (status !== 304) return;
  // A 304 repeats the Vary of the 200 that it stands for.
  const negotiated = representation !== undefined && settings.formats.offered.length > 1;
  throw new Reply(304, undefined, negotiated ? { vary: "Accept" } : undefined);
}
