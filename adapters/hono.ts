import type { Context, Env, Hono, MiddlewareHandler, Next, Schema } from "hono";
import { matchedRoutes } from "hono/route";
import { escapePath, normalizePath } from "../src/http/path.js";
import { pathOf } from "../src/http/target.js";
import { type Api, fromRequest, type HostRequest, problem, type Raw, Reply, toResponse } from "../src/index.js";
import { attachAs, countSegments, type HostMountOptions, hostRoutes, splitTarget } from "./host-routes.js";

/**
 * The type of `ctx.raw.hono`'s variables and bindings. Add those of your app to it.
 *
 * @example
 * declare module "zornica/hono" {
 *   interface HonoEnv {
 *     Variables: { user: User };
 *   }
 * }
 */
export interface HonoEnv extends Env {}

declare module "../src/http/host.js" {
  interface Raw {
    /** Under Hono: its context. */
    readonly hono?: Context<HonoEnv>;
  }
}

/**
 * Adds an API's operations to a Hono app as routes. After this, adding an operation to the API throws.
 *
 * @example
 * app.use(logger());
 * mount(app, api, { prefix: "/api" });
 */
export function mount<E extends Env, S extends Schema, Base extends string>(
  app: Hono<E, S, Base>,
  api: Api,
  options: HostMountOptions = {},
): void {
  const attachment = attachAs("mount", api, options);

  const handlerFor = (pattern: string, isOurs: (target: string, c: Context) => boolean): MiddlewareHandler =>
    function zornica(c: Context, next: Next) {
      const raw: Raw = { hono: c, fetch: { request: c.req.raw, args: [c.env] } };
      const request = fromRequest(c.req.raw, raw);
      const routed = routedTarget(request.target, c.req.path);
      if (routed === undefined) return next();
      // `basePath` and `route` put segments in front of the pattern.
      const registered = routesOf(c)[c.req.routeIndex]?.path ?? pattern;
      const depth = registered === pattern ? 0 : countSegments(registered) - countSegments(pattern);
      const [outer, target] = splitTarget(routed, depth);
      if (!isOurs(target, c)) return next();

      const answer = (ready: HostRequest) => {
        const reply = attachment.handle(
          routed === ready.target ? ready : Object.assign(ready, { target: routed }),
          outer,
        );
        return reply instanceof Reply ? respond(reply, c) : reply.then((made) => respond(made, c));
      };
      return Object.keys(c.req.bodyCache).length > 0 ? withCachedBody(c, raw).then(answer) : answer(request);
    } as MiddlewareHandler;

  // Hono routes HEAD as GET, so the method that counts is the request's own.
  const isOperation = (target: string, c: Context) => attachment.matches(target, c.req.raw.method);
  for (const { method, pattern } of hostRoutes(attachment, { rest: () => "*" })) {
    app.on(method === "HEAD" ? "GET" : method, pattern, handlerFor(pattern, isOperation));
  }

  const below = `${(options.prefix ?? "").replace(/\/$/, "")}/*`;
  const isOtherMethod = (target: string, c: Context) => attachment.matches(target) && !hostHasRoute(c);
  app.use(below, handlerFor(below, isOtherMethod));
}

/**
 * The target with the path that Hono has matched, which an app's `getPath` option can make another than the URL's.
 * Undefined if that option has left needless escapes in it, which would hide the path from the app's guards.
 */
function routedTarget(target: string, matched: string): string | undefined {
  const path = pathOf(target);
  if (path === matched && !path.includes("%")) return target;
  // Hono 4.8 leaves a fragment in its path, so its guards would miss `/admin#x`.
  if (matched.includes("#")) return undefined;
  const [own, hosts] = [normalizePath(path), normalizePath(matched)];
  // A malformed path is the API's to refuse.
  if (own === undefined || hosts === undefined) return own === undefined ? target : undefined;
  if (hosts.length !== matched.length && escapePath(hosts) !== matched) return undefined;
  // With `strict: false` Hono drops a trailing slash.
  return own === hosts || own === `${hosts}/` ? target : escapePath(hosts) + target.slice(path.length);
}

/** Hono 5 has only the helper, which on 4 cannot read the context of an app that was loaded with `require`. */
function routesOf(c: Context): ReturnType<typeof matchedRoutes> {
  return (c.req as { matchedRoutes?: ReturnType<typeof matchedRoutes> }).matchedRoutes ?? matchedRoutes(c);
}

/** Whether a route further on will answer. As in Hono itself, a handler that takes `next` is middleware. */
function hostHasRoute(c: Context): boolean {
  const later = routesOf(c).slice(c.req.routeIndex + 1);
  return later.some(({ method, handler }) => method !== "ALL" || handler.length < 2);
}

/** It throws when an operation reads it, so that one which takes no body still answers. */
const MALFORMED = {
  get value(): never {
    throw problem(400, "The body is not valid JSON.");
  },
};

/** The request once middleware has read its body, from what Hono has kept of it. */
async function withCachedBody({ req }: Context, raw: Raw): Promise<HostRequest> {
  const { url, method, headers, signal } = req.raw;
  const cache: { arrayBuffer?: unknown; blob?: unknown; text?: unknown; json?: unknown } = req.bodyCache;
  const withBytes = (body: BodyInit) => fromRequest(new Request(url, { method, headers, signal, body }), raw);
  try {
    if (cache.text === undefined && (cache.arrayBuffer ?? cache.blob)) return withBytes(await req.arrayBuffer());
    if (cache.text === undefined) return fromRequest(req.raw, raw, { parsedBody: { value: await cache.json } });
    const text = await req.text();
    // Decoding has lost nothing if it replaced no byte and dropped no byte-order mark.
    const bytes = new TextEncoder().encode(text);
    if (!text.includes("\uFFFD") && String(bytes.length) === headers.get("content-length")) return withBytes(bytes);
    return fromRequest(req.raw, raw, { parsedBody: { value: text, isText: true } });
  } catch (error) {
    // Before 4.8.4, `c.req.json()` keeps no text. A body that it could not parse is still the client's fault.
    if (error instanceof SyntaxError && /[/+]json\b/i.test(headers.get("content-type") ?? "")) {
      return fromRequest(req.raw, raw, { parsedBody: MALFORMED });
    }
    // The middleware's read failed, and it carried on. An operation that needs the body will report that it is gone.
    return fromRequest(req.raw, raw, { parsedBody: { value: undefined } });
  }
}

/** Adds the headers that middleware has set. Left to Hono, they would be lost or would replace the reply's own. */
function respond(reply: Reply, c: Context): Response {
  const { headers } = reply;
  for (const [name, value] of c.res.headers) {
    if (name === "vary") headers.vary(value);
    else if (name === "set-cookie" || !headers.has(name)) headers.append(name, value);
  }
  c.res = undefined;
  c.res = toResponse(reply);
  return c.res;
}
