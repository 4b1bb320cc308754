import type { ErrorRequestHandler, IRouter, Request, RequestHandler, Response } from "express";
import type { Awaitable } from "../src/base/step.js";
import { escapeBytes } from "../src/http/path.js";
import { type Api, type HostRequest, jsonFormat, Problem, problem, type Reply } from "../src/index.js";
import { pathCheck, routedTarget } from "./express-path.js";
import { hostHasRoute, isExpress4 } from "./express-router.js";
import { attachAs, type HostMountOptions, hostRoutes } from "./host-routes.js";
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
  const attachment = attachAs("mount", api, options);
  const routes = hostRoutes(attachment, { literal: encodeURI, rest: (name) => (isExpress4(app) ? "*" : `*${name}`) });
  const hostSawPath = pathCheck(
    app,
    attachment.routes().map(({ path }) => path),
  );
  const owns = (req: Request, target: string, method?: string): boolean =>
    attachment.matches(target, method) && hostSawPath(req);

  const answer = (req: Request, res: Response, target: string): void => {
    const request = toHostRequest(req, res, target);
    const { baseUrl } = req;
    afterArrival(req, () => void send(attachment.handle(request, escapeBytes(baseUrl)), req, res));
  };
  const zornica: RequestHandler = (req, res, next) => {
    const target = routedTarget(req);
    if (owns(req, target, req.method)) answer(req, res, target);
    else next();
  };
  const otherMethods: RequestHandler = (req, res, next) => {
    const target = routedTarget(req);
    const isOurs = owns(req, target, req.method) || (owns(req, target) && !hostHasRoute(app, otherMethods, req));
    if (isOurs) answer(req, res, target);
    else next();
  };
  const refusals: ErrorRequestHandler = (error, req, res, next) => {
    const reason = !res.headersSent && owns(req, routedTarget(req), req.method) && toProblem(error);
    if (reason) void send(attachment.refuse(toHostRequest(req, res, routedTarget(req)), reason), req, res);
    else next(error);
  };

  for (const { method, pattern } of routes) app[method.toLowerCase() as "get"](pattern, zornica);
  app.use(otherMethods, refusals);
}

async function send(reply: Awaitable<Reply>, req: Request, res: Response): Promise<void> {
  writeReply(await reply, req, res);
}

function toHostRequest(req: Request, res: Response, target: string): HostRequest {
  return fromNodeRequest(req, res, {
    target: req.baseUrl + target,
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
