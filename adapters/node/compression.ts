import Negotiator from "negotiator";
import { A_FUNCTION, checkOptions, isListOf, type Rule } from "../../src/base/options.js";
import { isChunk } from "../../src/http/reply.js";
import { type Context, type Middleware, middleware, Reply } from "../../src/index.js";
import { type Coding, compressStream, compressWhole } from "./compression-codecs.js";

interface CompressionOptions {
  /** What may be used, the best first. Default: `["br", "gzip"]`. */
  readonly encodings?: readonly Coding[];
  /** A smaller body is sent as it is. Default: 1,024. */
  readonly minBytes?: number;
  /** Whether to compress a media type (lower case, no parameters). Default: text, JSON, XML, CBOR and the like. */
  readonly compressible?: (mediaType: string) => boolean;
}

const RULES: Record<keyof CompressionOptions, Rule> = {
  encodings: ['an array of "br", "gzip" or both', (value) => isListOf(value, /^(?:br|gzip)$/) && String(value) !== ""],
  minBytes: ["a whole number, 0 or more", (value) => Number.isInteger(value) && (value as number) >= 0],
  compressible: A_FUNCTION,
};

const COMPRESSIBLE =
  /^text\/|[/+](?:json|xml|yaml|cbor)$|^application\/(?:x-ndjson|ndjson|jsonl|json-seq|javascript|wasm)$|^font\/[ot]tf$/;
const NO_TRANSFORM = /(?:^|,)\s*no-transform\s*(?:,|$)/i;
/**
 * A reply with one of these headers is not compressed: it is encoded already, or the header describes its exact bytes.
 */
const FIXES_THE_BYTES = ["content-encoding", "content-range", "content-digest", "repr-digest"];

/**
 * Compresses replies with Brotli or gzip, as the client prefers. What a stream has produced is sent as soon as it
 * pauses, and server-sent events are left alone.
 *
 * @example
 * createApi({ title, version, use: [compression({ minBytes: 2048 })] });
 */
export function compression(options: CompressionOptions = {}): Middleware {
  checkOptions("compression", options, RULES);
  const { encodings = ["br", "gzip"], minBytes = 1024, compressible = (type) => COMPRESSIBLE.test(type) } = options;
  const offered = [...encodings, "identity"];

  const isCandidate = ({ status, headers }: Reply): boolean => {
    const type = headers.get("content-type")?.split(";")[0]?.trim().toLowerCase();
    if (type === undefined || type === "text/event-stream" || status === 204 || status === 205) return false;
    return compressible(type) && !NO_TRANSFORM.test(headers.get("cache-control") ?? "");
  };

  const compress = (reply: Reply, ctx: Context): Reply | Promise<Reply> => {
    if (reply.status === 304) return matchNotModified(reply, ctx);
    if (!isCandidate(reply)) return reply;
    const { headers, body } = reply;
    headers.vary("Accept-Encoding");
    if (reply.status === 206 || FIXES_THE_BYTES.some((name) => headers.has(name))) return reply;
    const coding = sizeOf(reply, ctx) < Math.max(minBytes, 1) ? undefined : choose(ctx, offered);
    if (coding === undefined) return reply;

    const send = (encoded: Reply["body"]): Reply => {
      reply.body = encoded;
      headers.set("content-encoding", coding);
      // These headers count the uncompressed bytes. Remove them from the context too, or a copy of this reply would get
      // them.
      for (const name of ["content-length", "accept-ranges"]) {
        headers.delete(name);
        ctx.setHeader(name, []);
      }
      const etag = headers.get("etag");
      if (etag?.startsWith('"')) headers.set("etag", `W/${etag}`);
      return reply;
    };
    if (body === undefined) return send(undefined);
    if (!isChunk(body)) return send(compressStream(body, coding));
    const encoded = compressWhole(body, coding);
    return encoded instanceof Promise ? encoded.then(send) : send(encoded);
  };

  return middleware(
    (ctx, next) => {
      restoreIfMatch(ctx);
      const reply = next();
      return reply instanceof Reply ? compress(reply, ctx) : reply.then((ready) => compress(ready, ctx));
    },
    { name: "compression" },
  );
}

/** Infinity for a stream of unknown length. A reply to HEAD may state a length and have no body. */
function sizeOf({ body, headers }: Reply, { method }: Context): number {
  if (isChunk(body)) return Buffer.byteLength(body);
  if (body === undefined && method !== "HEAD") return 0;
  return Number(headers.get("content-length") ?? (body === undefined ? 0 : Infinity));
}

function choose(ctx: Context, offered: readonly string[]): Coding | undefined {
  const accepted = ctx.header("accept-encoding")?.toLowerCase();
  if (!accepted) return undefined;
  // Browsers list gzip first at equal weight, so ties go by our order. The library's types lack that option.
  const negotiator: { encoding(offered: readonly string[], options: object): string | undefined } = new Negotiator({
    headers: { "accept-encoding": accepted },
  });
  const best = negotiator.encoding(offered, { preferred: offered });
  return best === "identity" ? undefined : (best as Coding | undefined);
}

/** A 304 must name the reply that the client holds, which has the weak tag if it was compressed. */
function matchNotModified(reply: Reply, ctx: Context): Reply {
  const etag = reply.headers.get("etag");
  if (etag?.startsWith('"') && ctx.header("if-none-match")?.includes(`W/${etag}`)) {
    reply.headers.set("etag", `W/${etag}`);
  }
  reply.headers.vary("Accept-Encoding");
  return reply;
}

/**
 * Compression makes an ETag weak, and no weak tag satisfies If-Match. So turn such tags strong again for the handler,
 * or a client could never write back what it has read. A tag that was weak from the start still matches nothing.
 */
function restoreIfMatch(ctx: Context): void {
  const sent = ctx.header("if-match");
  // Parts of a body must come from the very same bytes.
  if (!sent?.includes('W/"') || ctx.header("range") !== undefined) return;
  ctx.setRequestHeader("if-match", sent.replace(/(?:W\/)?("[^"]*")/g, "$1"));
}
