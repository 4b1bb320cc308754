import { Readable } from "node:stream";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RawServerBase } from "fastify";
import { andThen } from "../src/base/step.js";
import { escapeBytes } from "../src/http/path.js";
import { type Api, type HostRequest, problem } from "../src/index.js";
import { type RouterConfig, routeCheck, shapeOf } from "./fastify-path.js";
import { reportHookFailure, senderTo } from "./fastify-reply.js";
import { attachAs, countSegments, type HostMountOptions, hostRoutes, splitTarget } from "./host-routes.js";
import { afterArrival, fromNodeRequest } from "./node/request.js";

declare module "../src/http/host.js" {
  interface Raw {
    /** Under Fastify: its request and reply. */
    readonly fastify?: { readonly request: FastifyRequest; readonly reply: FastifyReply };
  }
}

/** Any Fastify instance, whatever its server, logger and type provider. */
type AnyFastify = Pick<FastifyInstance<RawServerBase>, "prefix"> & { readonly register: unknown };

/** Fixed text stays fixed wherever Fastify can spell it, so that hooks can recognize it in `routeOptions.url`. */
const SYNTAX = {
  rest: () => "*",
  plain: /^[\p{L}\p{N}_.~@,=:!$&'+-]*$/u,
  literal: (text: string) => text.replaceAll(":", "::"),
};

/**
 * Adds an API's operations to a Fastify instance as routes. After this, adding an operation to the API throws.
 *
 * @example
 * app.addHook("onRequest", authenticate);
 * mount(app, api, { prefix: "/api" });
 */
export function mount(app: AnyFastify, api: Api, options: HostMountOptions = {}): void {
  const host = app as FastifyInstance;
  const attachment = attachAs("mount", api, options);
  const routes = hostRoutes(attachment, SYNTAX);
  const depth = countSegments(host.prefix.replace(/\/$/, ""));
  const config = host.initialConfig as RouterConfig;
  const cutsAtSemicolon = config.routerOptions?.useSemicolonDelimiter || config.useSemicolonDelimiter;
  /** The target as Fastify's router has read it. */
  const targetOf = ({ url }: FastifyRequest): string =>
    escapeBytes(cutsAtSemicolon ? url.replace(/^([^?;]*);/, "$1?") : url);

  function answer(request: FastifyRequest, reply: FastifyReply, whole: string, outer: string): void {
    const send = senderTo(reply);
    void andThen(attachment.handle(toHostRequest(request, reply, whole), outer), send);
  }

  const choseRightly = routeCheck(routes, config);

  function handlerFor(pattern: string): (request: FastifyRequest, reply: FastifyReply) => void {
    return function zornica(request, reply) {
      const whole = targetOf(request);
      const [outer, target] = splitTarget(whole, depth);
      const isOurs = attachment.matches(target, request.method) || attachment.matches(target);
      if (isOurs && choseRightly(pattern, target, request.method)) answer(request, reply, whole, outer);
      else reply.callNotFound();
    };
  }

  function errorHandler(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
    reportHookFailure(error, reply);
    if (error.code !== "FST_ERR_CTP_INVALID_MEDIA_TYPE") throw error;
    const reason = problem(415, "The Content-Type is malformed.");
    void andThen(attachment.refuse(toHostRequest(request, reply, targetOf(request)), reason), senderTo(reply));
  }

  // A plugin has parsers of its own, so the host's routes keep theirs.
  host.register(async function zornicaRoutes(scope) {
    // Before any wait, while the connection still knows its peer.
    scope.addHook("onRequest", ({ raw }, _reply, done) => {
      void raw.socket?.remoteAddress;
      done();
    });
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", ({ raw }, stream, done) => afterArrival(raw, () => done(null, stream)));
    // Fastify's own HEAD routes would rewrite the reply's Content-Length.
    const heads = new Set(routes.filter(({ method }) => method === "HEAD").map(({ pattern }) => shapeOf(pattern)));
    for (const { method, pattern: url } of routes) {
      const methods = method === "GET" && !heads.has(shapeOf(url)) ? ["GET", "HEAD"] : method;
      scope.route({ method: methods, url, exposeHeadRoute: false, handler: handlerFor(url), errorHandler });
    }
  });

  // Routes for the other methods would clash with those that the host adds later. Operations are never served from
  // here, where the hooks of their plugin do not run.
  rootOf(host).addHook("preParsing", (request, reply, _stream, done) => {
    if (!request.is404) return done();
    const whole = targetOf(request);
    const [outer, target] = splitTarget(whole, depth);
    const isOtherMethod = attachment.matches(target) && !attachment.matches(target, request.method);
    if (isOtherMethod && fits(outer, host.prefix)) answer(request, reply, whole, outer);
    else done();
  });
}

/** Whether `path` is where a plugin with this prefix, which may hold parameters, is registered. */
function fits(path: string, prefix: string): boolean {
  const segments = path.split("/");
  return prefix.split("/").every((part, at) => part === "" || part.startsWith(":") || part === segments[at]);
}

/** A plugin's instance inherits from its parent's, and only the root's hooks see a request that has no route. */
function rootOf(instance: FastifyInstance): FastifyInstance {
  const parent = Object.getPrototypeOf(instance);
  return parent?.addHook === undefined ? instance : rootOf(parent);
}

function toHostRequest(request: FastifyRequest, reply: FastifyReply, target: string): HostRequest {
  // A preParsing hook may have swapped the stream. One that decompresses must count the encoded bytes.
  const stream = request.body instanceof Readable && request.body !== request.raw ? request.body : undefined;
  return fromNodeRequest(request.raw, reply.raw, {
    target,
    body: stream && { stream, decoded: "receivedEncodedLength" in stream && "content-encoding" in request.headers },
    raw: { fastify: { request, reply } },
  });
}
