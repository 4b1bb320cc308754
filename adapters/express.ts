import type { ErrorRequestHandler, IRouter, Request, RequestHandler, Response } from "express";
import { type Api, attach, type HostRequest, jsonFormat, Problem, problem } from "../src/index.js";
import { hostHasRoute, isExpress4 } from "./express-router.js";
import { type HostMountOptions, hostRoutes } from "./host-routes.js";
import { writeReply } from "./node/reply.js";
import { afterArrival, fromNodeRequest } from "./node/request.js";

declare module "../src/http/host.js" {
  interface Raw {
    /** Under Express: its request and response. */
    readonly express?: { readonly req: Request; readonly res: Response };
  }
}

/**
 * Adds an API's operations to an Express app or router as routes. After this, adding an operation to the API throws.
 *
 * @example
 * app.use(session());
 * mount(app, api, { prefix: "/api" });
 */
export function mount(app: IRouter, api: Api, options: HostMountOptions = {}): void {
  const attachment = attach(api, options);
  const routes = hostRoutes(attachment, { literal: encodeURI, rest: (name) => (isExpress4(app) ? "*" : `*${name}`) });
  const literals = new Set(routes.flatMap(({ pattern }) => pattern.split("/")));
  const owns = (req: Request, method?: string): boolean =>
    attachment.matches(req.url, method) && !hidesLiteral(req, literals);

  const answer: RequestHandler = (req, res, next) =>
    afterArrival(req, () => {
      Promise.resolve(attachment.handle(toHostRequest(req, res), req.baseUrl))
        .then((reply) => writeReply(reply, req, res))
        .catch(next);
    });
  const zornica: RequestHandler = (req, res, next) => (owns(req, req.method) ? answer(req, res, next) : next());
  const otherMethods: RequestHandler = (req, res, next) =>
    owns(req, req.method) || (owns(req) && !hostHasRoute(app, otherMethods, req)) ? answer(req, res, next) : next();
  const refusals: ErrorRequestHandler = (error, req, res, next) => {
    const reason = !res.headersSent && owns(req, req.method) && toProblem(error);
    if (!reason) return next(error);
    Promise.resolve(attachment.refuse(toHostRequest(req, res), reason))
      .then((reply) => writeReply(reply, req, res))
      .catch(next);
  };

  for (const { method, pattern } of routes) app[method.toLowerCase() as "get"](pattern, zornica);
  app.use(otherMethods, refusals);
}

function toHostRequest(req: Request, res: Response): HostRequest {
  return fromNodeRequest(req, res, {
    // Middleware may have rewritten `url`, so `originalUrl` is not what was routed.
    target: req.baseUrl === "" ? req.url : req.baseUrl + req.url.replace(/^https?:\/\/[^/]*/i, ""),
    parsedBody: req.readableDidRead ? { value: parsedValue(req) } : undefined,
    raw: { express: { req, res } },
  });
}

function parsedValue({ app, body, _body, rawBody }: Request & { _body?: boolean; rawBody?: unknown }): unknown {
  // The usual place for a parser's `verify` option to keep the bytes.
  if (rawBody instanceof Uint8Array) return rawBody;
  // The parsers of Express 4 leave `{}` where they parsed nothing, and say so with a false `_body`.
  const isPlaceholder = !_body && body?.constructor === Object && Object.keys(body).length === 0 && isExpress4(app);
  return isPlaceholder ? undefined : body;
}

/** Express matches a path as it is spelled, so `/%61dmin` would reach the API past the middleware at `/admin`. */
function hidesLiteral({ url, path }: Request, literals: ReadonlySet<string>): boolean {
  if (!url.includes("%")) return false;
  return path.split("/").some((segment) => {
    const plain = segment.replace(/%[2-7][\da-f]/gi, decodeURI);
    return plain !== segment && literals.has(plain.replace(/%[\da-f]{2}/gi, (code) => code.toUpperCase()));
  });
}

/** What Express's router or body parsers refuse a request for. Any other error stays the host's. */
function toProblem(
  error: Partial<Record<"type" | "status" | "code" | "body" | "limit", unknown>>,
): Problem | undefined {
  if (error instanceof URIError && "status" in error) return problem(400, "The path holds a malformed % escape.");
  if (error.status === 400 && String(error.code).startsWith("Z_")) return problem(400, "The body cannot be inflated.");
  switch (error.type) {
    case "entity.parse.failed":
      return syntaxProblem(String(error.body)) ?? problem(400, "The server's body parser does not accept this body.");
    case "entity.too.large":
      return problem(413, `The body is larger than ${error.limit} bytes.`);
    case "parameters.too.many":
      return problem(400, "The body has too many fields.");
    case "charset.unsupported":
      return problem(415, "The charset of the body is not supported.");
    case "encoding.unsupported":
      return problem(415, "The Content-Encoding is not supported.");
    default:
      return undefined;
  }
}

/** The parser's own message quotes the body. */
function syntaxProblem(json: string): Problem | undefined {
  try {
    jsonFormat().parse?.(new TextEncoder().encode(json), { charset: undefined, depth: Infinity });
    return undefined;
  } catch (error) {
    return error instanceof Problem ? error : undefined;
  }
}
