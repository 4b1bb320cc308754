import type { Context } from "../exchange/context.js";
import type { Exchange, Settings } from "../exchange/exchange.js";
import { ReplyHeaders } from "../exchange/headers.js";
import { Reply } from "../exchange/reply.js";
import { type Awaitable, whenReady } from "../exchange/step.js";
import type { Representation } from "../formats/registry.js";
import { checkedEncoder } from "../output/encode.js";
import type { OutputOf, Schema } from "../schema/contract.js";
import type { Problem } from "./problem.js";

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
  const headers = new ReplyHeaders(["content-type", problemType, "vary", "Accept"]);
  return new Reply(problem.status, problemFormat.serialize(renderProblemDetails(problem)), headers);
}

function modelRenderer({ schema, contentType, map }: ErrorModel): Settings["renderProblem"] {
  const encode = checkedEncoder(schema, "errorModel.map's result");
  return (problem, exchange) =>
    whenReady(whenReady(map(problem, exchange), undefined, encode), undefined, (body) => {
      if (contentType === undefined) {
        const { mediaType, format } = negotiated(exchange);
        return new Reply(problem.status, format.serialize(body), { "content-type": mediaType, vary: "Accept" });
      }
      const format = exchange.settings.formats.negotiate(contentType)?.format;
      return new Reply(problem.status, format?.serialize(body) ?? JSON.stringify(body), {
        "content-type": contentType,
      });
    });
}

/** A problem is sent even to a client that accepts none of the formats. */
function negotiated(exchange: Exchange): Representation {
  const { formats } = exchange.settings;
  return exchange.representation ?? formats.negotiate(exchange.header("accept")) ?? formats.default;
}
