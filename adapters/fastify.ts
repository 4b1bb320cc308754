import { Readable } from "node:stream";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RawServerBase } from "fastify";
import { type Api, attach, type HostRequest, problem, Reply } from "../src/index.js";
import { countSegments, type HostMountOptions, hostRoutes, splitTarget } from "./host-routes.js";
import { afterArrival, fromNodeRequest } from "./node/request.js";
import { leavesBodyUnread, linger } from "./node/unread-body.js";

declare module "../src/http/host.js" {
  interface Raw {
    /** Under Fastify: its request and reply. */
    readonly fastify?: { readonly request: FastifyRequest; readonly reply: FastifyReply };
  }
}

/** Any Fastify instance, whatever its server, logger and type provider. */
type AnyFastify = Pick<FastifyInstance<RawServerBase>, "prefix"> & { readonly register: unknown };

/**
 * Adds an API's operations to a Fastify instance as routes. After this, adding an operation to the API throws.
 *
 * @example
 * app.addHook("onRequest", authenticate);
 * mount(app, api, { prefix: "/api" });
 */
export function mount(app: AnyFastify, api: Api, options: HostMountOptions = {}): void {
  const host = app as FastifyInstance;
  const attachment = attach(api, options);
  const routes = hostRoutes(attachment, { rest: () => "*" });
  const depth = countSegments(host.prefix.replace(/\/$/, ""));

  const answer = (request: FastifyRequest, reply: FastifyReply, outer: string): void =>
    send(attachment.handle(toHostRequest(request, reply), outer), reply);

  function zornica(request: FastifyRequest, reply: FastifyReply): void {
    const [outer, target] = splitTarget(request.url, depth);
    if (attachment.matches(target, request.method) || attachment.matches(target)) answer(request, reply, outer);
    else reply.callNotFound();
  }

  function errorHandler(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
    if (error.code !== "FST_ERR_CTP_INVALID_MEDIA_TYPE") throw error;
    send(attachment.refuse(toHostRequest(request, reply), problem(415, "The Content-Type is malformed.")), reply);
  }

  // A plugin has parsers of its own, so the host's routes keep theirs.
  host.register(async function zornicaRoutes(scope) {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", ({ raw }, stream, done) => afterArrival(raw, () => done(null, stream)));
    // Fastify's own HEAD routes would rewrite the reply's Content-Length.
    const heads = new Set(routes.filter(({ method }) => method === "HEAD").map(({ pattern }) => shapeOf(pattern)));
    for (const { method, pattern: url } of routes) {
      const methods = method === "GET" && !heads.has(shapeOf(url)) ? ["GET", "HEAD"] : method;
      scope.route({ method: methods, url, exposeHeadRoute: false, handler: zornica, errorHandler });
    }
  });

  // Routes for the other methods would clash with those that the host adds later. Operations are never served from
  // here, where the hooks of their plugin do not run.
  rootOf(host).addHook("preParsing", (request, reply, _stream, done) => {
    if (!request.is404) return done();
    const [outer, target] = splitTarget(request.url, depth);
    const isOtherMethod = attachment.matches(target) && !attachment.matches(target, request.method);
    if (isOtherMethod && fits(outer, host.prefix)) answer(request, reply, outer);
    else done();
  });
}

function shapeOf(pattern: string): string {
  return pattern.replace(/:\w+/g, ":");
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

function toHostRequest(request: FastifyRequest, reply: FastifyReply): HostRequest {
  // A preParsing hook may have swapped the stream. One that decompresses must count the encoded bytes.
  const stream = request.body instanceof Readable && request.body !== request.raw ? request.body : undefined;
  return fromNodeRequest(request.raw, reply.raw, {
    body: stream && { stream, decoded: "receivedEncodedLength" in stream && "content-encoding" in request.headers },
    raw: { fastify: { request, reply } },
  });
}

/** Goes through Fastify's reply, not past it, so that its onSend hooks run. */
function send(answer: Reply | PromiseLike<Reply>, reply: FastifyReply): void {
  if (!(answer instanceof Reply)) {
    Promise.resolve(answer)
      .then((ready) => send(ready, reply))
      .catch((error) => reply.send(error));
    return;
  }
  const { status, headers, body } = answer;
  if (reply.hasHeader("vary")) headers.vary(String(reply.getHeader("vary")));
  for (const [name, value] of headers) reply.header(name, name === "set-cookie" ? value : headers.get(name));
  reply.code(status).serializer(asItIs).send(toPayload(body, reply));
}

/** With no serializer, Fastify would add a charset to the Content-Type of a string. An object is a hook's error. */
function asItIs(payload: unknown): string {
  return typeof payload === "string" ? payload : JSON.stringify(payload);
}

function toPayload(content: Reply["body"], reply: FastifyReply): string | Uint8Array | Readable | undefined {
  const { raw: res, request } = reply;
  if (typeof content === "object" && !(content instanceof Uint8Array)) {
    // Fastify holds the headers back until the first chunk, which a quiet stream may never send.
    res.once("pipe", () => res.flushHeaders?.());
    const stream = Readable.from(content, { objectMode: false, highWaterMark: 1 });
    // An onSend hook may replace the stream or pipe it through another, and Fastify then never ends it.
    res.once("close", () => stream.destroy());
    return stream;
  }
  if (!leavesBodyUnread(request.raw)) return content;

  reply.header("connection", "close");
  if (content === undefined) return undefined;
  reply.header("content-length", Buffer.byteLength(content));
  const thenLinger = async function* () {
    yield content;
    await linger(request.raw, res);
  };
  return Readable.from(thenLinger(), { objectMode: false });
}
