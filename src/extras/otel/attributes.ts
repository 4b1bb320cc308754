import type { Attributes } from "@opentelemetry/api";
import type { Context } from "../../index.js";

const KNOWN_METHODS = new Set(["CONNECT", "DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT", "TRACE"]);
const BASE_URL = /^https?:\/\/(?:\[(?<ipv6>[^\]]*)\]|(?<name>[^:/]*))(?::(?<port>\d+))?(?<prefix>.*)$/;

/** Only a request that matched has more than its method in the name, so that clients cannot make up names. */
export function spanName({ method, operation }: Context): string {
  const verb = KNOWN_METHODS.has(method) ? method : "HTTP";
  return operation === undefined ? verb : `${verb} ${operation.path}`;
}

/** What both the span and the histogram get. Each has few values, whatever clients send. */
export function boundedAttributes(ctx: Context): Attributes {
  const attributes: Attributes = {
    "http.request.method": KNOWN_METHODS.has(ctx.method) ? ctx.method : "_OTHER",
    "url.scheme": ctx.baseUrl.startsWith("https:") ? "https" : "http",
  };
  if (ctx.operation !== undefined) attributes["http.route"] = ctx.operation.path;
  const version = (ctx.raw as { node?: { req: { httpVersion: string } } }).node?.req.httpVersion;
  if (version !== undefined) attributes["network.protocol.version"] = version === "2.0" ? "2" : version;
  return attributes;
}

/** What a sampler may decide by. None of it needs `ctx.url`, which is costly to build. */
export function samplingAttributes(ctx: Context): Attributes {
  const { baseUrl } = ctx;
  const { ipv6, name, port, prefix = "" } = BASE_URL.exec(baseUrl)?.groups ?? {};
  return {
    "url.path": prefix + ctx.path,
    "server.address": ipv6 ?? name,
    "server.port": Number(port ?? (baseUrl.startsWith("https:") ? 443 : 80)),
    "client.address": ctx.clientIp,
    "user_agent.original": ctx.header("user-agent"),
    "http.request.method_original": KNOWN_METHODS.has(ctx.method) ? undefined : ctx.method,
  };
}

/** For a span that is recorded. Any value in a query may be a credential, so only the names are kept. */
export function urlAttributes({ url: { pathname, search } }: Context): Attributes {
  const query = search.slice(1).replace(/[^&]+/g, (pair) => `${pair.slice(0, pair.indexOf("=") + 1)}REDACTED`);
  return { "url.path": pathname, "url.query": query || undefined };
}
