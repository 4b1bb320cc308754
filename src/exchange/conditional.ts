import { evaluatePreconditions, type Validators, validatorHeaders } from "../http/preconditions.js";
import { problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import type { Context } from "./context.js";

/** Throws a 304 or a 412 where the request's conditions say so. `negotiated` means that Accept chooses the format. */
export function applyPreconditions(current: Validators | undefined, ctx: Context, negotiated: boolean): void {
  const { method } = ctx;
  // Send ETag and Last-Modified only for reads. After a write they would describe the old state.
  if (current !== undefined && (method === "GET" || method === "HEAD")) {
    for (const [name, value] of Object.entries(validatorHeaders(current))) ctx.setHeader(name, value);
  }
  const status = evaluatePreconditions(method, (name) => ctx.header(name), current);
  if (status === 412) throw problem(412, "The resource is not in the state that the request's conditions ask for.");
  // A 304 repeats the Vary of the 200 that it stands for.
  if (status === 304) throw new Reply(304, undefined, negotiated ? { vary: "Accept" } : undefined);
}
