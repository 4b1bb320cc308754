import type { ResponseDescription } from "../../openapi/description.js";
import type { Awaitable } from "../base/step.js";
import type { ResponseBodySpec } from "../bodies/kinds.js";
import type { Exchange, Responder, Settings, Step } from "../exchange/exchange.js";
import { negotiate } from "../formats/negotiate.js";
import { problem } from "../http/problem.js";
import type { Reply } from "../http/reply.js";
import { statusTitle } from "../http/status-titles.js";
import { describe, holdsFile, isOptional, isSchema } from "../schema/index.js";
import { headersWriter } from "./headers.js";
import { rawWriter } from "./raw.js";
import { type DeclaredResponse, resultOf, write } from "./respond.js";
import type { OutputSpec, ResponseSpec } from "./spec.js";
import type { Transformer } from "./transformer.js";
import { type BodyWriter, eventsWriter, itemsWriter, valueWriter } from "./writers.js";

export interface CompiledOutput {
  /** Picks the format before the handler runs, so that a 406 has no side effects. */
  readonly negotiate: Step | undefined;
  /** Makes the reply from `exchange.result`. Unlike a {@link Responder}, it may throw. */
  readonly respond: (exchange: Exchange) => Awaitable<Reply>;
  readonly sendsEvents: boolean;
  describe(): ResponseDescription[];
}

export interface OutputRules {
  /** In the order they run. */
  readonly transformers: readonly Transformer[];
  readonly strictAccept: boolean;
}

interface Parts {
  readonly status?: unknown;
  readonly headers?: unknown;
  readonly body?: unknown;
}

export function compileOutput(spec: OutputSpec | undefined, rules: OutputRules, settings: Settings): CompiledOutput {
  const specs = responseSpecs(spec);
  const responses = specs.map((response) => compileResponse(response, rules, settings));
  const byStatus = new Map<unknown, DeclaredResponse>(responses.map((response) => [response.status, response]));
  const [only] = responses;
  if (only === undefined) throw new Error("output is an empty list. Leave it out to answer 204.");
  if (byStatus.size < responses.length) throw new Error("Two members of output have one status. Use a union schema.");

  const mayBeReply = hasKind(specs[0]?.body, "binary") || hasKind(specs[0]?.body, "text");
  const respondWithBody = (exchange: Exchange): Awaitable<Reply> =>
    write(only, resultOf(exchange, mayBeReply), undefined, exchange);
  const respondWithParts = (exchange: Exchange): Awaitable<Reply> => {
    const result: Parts = Object(resultOf(exchange, false));
    const { status, headers, body } = result;
    const response = Array.isArray(spec) ? byStatus.get(status) : only;
    if (response === undefined) throw undeclaredStatus(status, responses);
    // `body: undefined` is left to the schema, since a codec may encode it.
    if (body === undefined && response.needsBody && !("body" in result)) {
      const parts = [Array.isArray(spec) && "status", response.headers && "headers", "body"].filter(Boolean);
      throw new TypeError(`\`body\` is missing from the handler's result. This output takes { ${parts.join(", ")} }.`);
    }
    return write(response, body, headers, exchange);
  };

  return {
    negotiate: negotiation(responses, rules.strictAccept, settings),
    respond: spec === undefined || isBody(spec) ? respondWithBody : respondWithParts,
    sendsEvents: specs.some(({ body }) => hasKind(body, "sse")),
    describe: () =>
      responses.map(({ status, description, headers, body }) => ({
        status,
        description,
        headers: headers?.describe(),
        content: body?.describe(),
      })),
  };
}

function undeclaredStatus(status: unknown, responses: readonly DeclaredResponse[]): TypeError {
  const declared = responses.map((response) => response.status);
  return new TypeError(
    status === undefined
      ? `\`status\` is missing from the handler's result. This output takes { status, body }, with one of ${declared}.`
      : `The handler returned status ${String(status)}, but output declares ${declared}.`,
  );
}

/** Every form of `output`, as a list of responses. A body of `z.void()` or `z.undefined()` is no body. */
export function responseSpecs(spec: OutputSpec | undefined): readonly ResponseSpec[] {
  if (spec === undefined) return [{}];
  const specs: readonly ResponseSpec[] = isBody(spec) ? [{ body: spec }] : [spec].flat();
  // Such a member is a 204, unless another member is: then it keeps the 200 of a response with a body.
  const has204 = specs.some((response) => statusOf(response) === 204);
  return specs.map((response) =>
    isNothing(response.body)
      ? { ...response, status: response.status ?? (has204 ? 200 : 204), body: undefined }
      : response,
  );
}

function statusOf({ body, status = body === undefined ? 204 : 200 }: ResponseSpec): number {
  return status;
}

/** Whether `body` takes `undefined` and no other value. */
function isNothing(body: ResponseBodySpec | undefined): boolean {
  if (!isSchema(body) || !isOptional(body)) return false;
  const { schema } = describe(body, "output");
  return JSON.stringify(schema.not) === "{}";
}

function isBody(spec: OutputSpec): spec is ResponseBodySpec {
  return isSchema(spec) || typeof (spec as { kind?: unknown }).kind === "string";
}

function hasKind(body: ResponseBodySpec | undefined, kind: string): boolean {
  return body !== undefined && !isSchema(body) && body.kind === kind;
}

function compileResponse(spec: ResponseSpec, rules: OutputRules, settings: Settings): DeclaredResponse {
  const { body, headers, status = statusOf(spec), description = statusTitle(status), ...rest } = spec;
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined) {
    throw new Error(`An output takes status, headers, body and description, not "${unknown}". Is z.object() missing?`);
  }
  if (!Number.isInteger(status) || status < 200 || status > 599) {
    throw new Error(`The status of an output is a number from 200 to 599, not ${String(status)}.`);
  }
  if (body !== undefined && [204, 205, 304].includes(status)) throw new Error(`A ${status} has no body. Remove it.`);
  return {
    status,
    description,
    headers: headers === undefined ? undefined : headersWriter(headers),
    body: body === undefined ? undefined : writerFor(body, rules, settings),
    needsBody: body !== undefined && !(isSchema(body) && isOptional(body)),
  };
}

function writerFor(spec: ResponseBodySpec, { transformers }: OutputRules, settings: Settings): BodyWriter {
  if (isSchema(spec)) {
    if (holdsFile(spec)) {
      throw new Error("An output cannot hold z.file(). Declare binary(mediaType) and return the file.");
    }
    return valueWriter(spec, transformers, settings);
  }
  switch (spec?.kind) {
    case "ndjson":
    case "jsonArray":
      return itemsWriter(spec);
    case "sse":
      return eventsWriter(spec);
    case "binary":
    case "text":
      return rawWriter(spec);
    default:
      throw new Error("The body of an output must be a schema, or ndjson(), jsonArray(), sse(), binary() or text().");
  }
}

function negotiation(responses: readonly DeclaredResponse[], strict: boolean, { formats }: Settings): Step | undefined {
  const writers = responses.flatMap(({ body }) => body ?? []);
  const negotiated = writers.some(({ mediaTypes }) => mediaTypes === undefined);
  const fixed = writers.flatMap(({ mediaTypes }) => mediaTypes ?? []);
  // Where a range is declared, the type is not known until the handler has run.
  const mayRefuse = strict && writers.length > 0 && !fixed.some((type) => type.includes("*"));
  if (!negotiated && !mayRefuse) return undefined;
  const offered = [...(negotiated ? formats.offered.map(({ mediaType }) => mediaType) : []), ...fixed].join(", ");

  return (exchange) => {
    const match = negotiated ? formats.negotiate(exchange.header("accept")) : undefined;
    if (negotiated) exchange.representation = match ?? formats.default;
    if (match === undefined && mayRefuse && negotiate.mediaType(exchange, fixed) === undefined) {
      throw problem(406, `The Accept header allows none of: ${offered}.`);
    }
  };
}
