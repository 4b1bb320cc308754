import { type Awaitable, whenReady } from "../base/step.js";
import type { Context } from "../exchange/context.js";
import type { Exchange, Settings } from "../exchange/exchange.js";
import type { Representation } from "../formats/registry.js";
import { parseContentType } from "../http/content-type.js";
import type { Problem } from "../http/problem.js";
import { Reply } from "../http/reply.js";
import type { OutputOf, Schema } from "../schema/contract.js";
import { checkedEncoder } from "./encode.js";
import { negotiatedHeaders, serialize } from "./serialize.js";

/**
 * Replaces RFC 9457 with an error shape of your own, on the wire and in the document.
 *
 * @example
 * errorModel: { schema: z.object({ error: z.string() }), map: (problem) => ({ error: problem.message }) }
 */
export interface ErrorModel<S extends Schema = Schema> {
  readonly schema: S;
  /** Errors are always sent as this type. Default: the negotiated format. */
  readonly contentType?: string;
  readonly map: (problem: Problem, ctx: Context) => Awaitable<NoInfer<OutputOf<S>>>;
}

const STANDARD_MEMBERS = new Set(["type", "title", "status", "detail", "instance", "errors"]);

/** The body of a problem, as RFC 9457 has it. */
export function renderProblemDetails(problem: Problem): Record<string, unknown> {
  const body: Record<string, unknown> = { type: problem.type, title: problem.title, status: problem.status };
  if (problem.detail !== undefined) body.detail = problem.detail;
  if (problem.instance !== undefined) body.instance = problem.instance;
  if (problem.errors !== undefined) body.errors = problem.errors;
  if (problem.extensions === undefined) return body;
  const members = Object.entries(problem.extensions).filter(([name]) => !STANDARD_MEMBERS.has(name));
  return { ...body, ...Object.fromEntries(members) };
}

export function problemRenderer(model: ErrorModel | undefined): Settings["renderProblem"] {
  return model === undefined ? renderStandard : modelRenderer(model);
}

function renderStandard(problem: Problem, exchange: Exchange): Reply {
  const { problemType, problemFormat } = negotiated(exchange);
  const headers = negotiatedHeaders(problemType, exchange.settings.formats.problemTypes);
  return new Reply(problem.status, problemFormat.serialize(renderProblemDetails(problem)), headers);
}

function modelRenderer({ schema, contentType, map }: ErrorModel): Settings["renderProblem"] {
  if (typeof map !== "function") throw new Error("errorModel needs `map`, a function from a problem to its body.");
  if (contentType !== undefined && parseContentType(contentType) === undefined) {
    throw new Error(`errorModel.contentType must be a media type such as "application/json", not "${contentType}".`);
  }
  const encode = checkedEncoder(schema, "errorModel.map's result");
  return (problem, exchange) =>
    whenReady(whenReady(map(problem, exchange), undefined, encode), undefined, (body) =>
      contentType === undefined
        ? inNegotiatedFormat(problem.status, body, exchange)
        : inFixedFormat(problem.status, body, contentType, exchange),
    );
}

function inNegotiatedFormat(status: number, body: unknown, exchange: Exchange): Reply {
  const { mediaType, format } = negotiated(exchange);
  return new Reply(status, serialize(format, body), negotiatedHeaders(mediaType, exchange.settings.formats.offered));
}

/** For a type that the API has no format for, text is sent as it is and anything else as JSON. */
function inFixedFormat(status: number, body: unknown, contentType: string, { settings }: Exchange): Reply {
  const headers = { "content-type": contentType };
  const format = settings.formats.negotiate(contentType)?.format;
  if (format !== undefined) return new Reply(status, serialize(format, body), headers);
  // Without a charset, browsers read text as Latin-1.
  if (/^text\/(?!.*;\s*charset=)/i.test(contentType)) headers["content-type"] += "; charset=utf-8";
  return new Reply(status, typeof body === "string" ? body : JSON.stringify(body), headers);
}

/** A problem is sent even to a client that accepts none of the formats. */
function negotiated(exchange: Exchange): Representation {
  const { formats } = exchange.settings;
  return exchange.representation ?? formats.negotiate(exchange.header("accept")) ?? formats.default;
}
