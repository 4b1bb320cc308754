import { type Context, Problem } from "../../index.js";

/** For a request that outer middleware, such as `timeout`, answered while this one still waited. */
export function statusOfAbort({ signal: { reason } }: Context): number {
  return reason instanceof Problem ? reason.status : 499;
}
