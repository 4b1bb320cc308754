import { A_FUNCTION, checkOptions, textLike } from "../../base/options.js";
import { TOKEN } from "../../http/headers.js";
import { type Context, type Middleware, middleware } from "../../index.js";
import { uuidV7Generator } from "./uuid.js";

interface RequestIdOptions {
  /** Read from the request and set on the reply. Default: `x-request-id`. */
  readonly header?: string;
  /** Default: a version 7 UUID. */
  readonly generate?: (ctx: Context) => string;
  /** Whether to keep a well-formed id that the request brings. Default: true. */
  readonly trustIncoming?: boolean | ((id: string, ctx: Context) => boolean);
}

/** Covers UUIDs, ULIDs, base64 and the ids of common load balancers, and nothing that could forge a line of a log. */
const WELL_FORMED = /^[\w.:;=+/@-]{1,128}$/;

/**
 * Gives each request an id, in `ctx.state.requestId` and in a header of the reply.
 *
 * @example
 * const api = createApi({ title, version, use: [requestId()] });
 * api.get("/id", { output: z.string() }, (_, ctx) => ctx.state.requestId);
 */
export function requestId(options: RequestIdOptions = {}): Middleware<{ requestId: string }> {
  checkOptions("requestId", options, {
    header: textLike(TOKEN, "a header name"),
    generate: A_FUNCTION,
    trustIncoming: ["true, false or a function", (value) => ["boolean", "function"].includes(typeof value)],
  });
  const { header = "x-request-id", generate = uuidV7Generator(), trustIncoming = true } = options;

  const incoming = (ctx: Context): string | undefined => {
    const id = trustIncoming && ctx.header(header);
    if (!id || !WELL_FORMED.test(id)) return undefined;
    return trustIncoming === true || trustIncoming(id, ctx) === true ? id : undefined;
  };

  return middleware<{ requestId: string }>(
    (ctx, next) => {
      // A mounted API may use this middleware too, and the request must keep one id.
      const id = ctx.state.requestId ?? incoming(ctx) ?? generate(ctx);
      if (typeof id !== "string" || id === "") throw new TypeError("requestId: generate must return a string.");
      ctx.setHeader(header, id);
      ctx.state.requestId = id;
      return next();
    },
    { name: "requestId" },
  );
}
