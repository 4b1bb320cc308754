import { warningOnce } from "../../base/options.js";
import type { ImplyingOutput } from "../../declaration/implied.js";
import { checkSource, type FileSource, findFile, type StoredFile } from "../../http/file-source.js";
import { binary, type Context, contentDisposition, problem, Reply } from "../../index.js";
import { mediaTypeOf } from "./media-type.js";
import { requestedRange } from "./range.js";

export interface SendOptions {
  /** The Content-Type. Default: by the name's extension, or `application/octet-stream`. */
  readonly type?: string | undefined;
  /** Default: `no-cache`, with which caches ask before each use. `private` is added where there is a principal. */
  readonly cacheControl?: string | undefined;
  /** Has the browser save the file, under its own name or this one. */
  readonly download?: boolean | string | undefined;
}

export const SEND_KEYS = ["type", "cacheControl", "download"];
const checkSendOptions = /* @__PURE__ */ warningOnce("sendFile", SEND_KEYS);

export function noSuchFile(): Error {
  return problem(404, "No file has this path.");
}

/**
 * Answers with a file, honouring conditional and Range requests. `name` may be the client's text: one that leads out
 * of `source` or to a dotfile is a 404. Declare the operation with {@link sendsFile}.
 *
 * @example
 * api.get("/reports/{name}", { ...sendsFile("application/pdf") }, ({ path }, ctx) =>
 *   sendFile(ctx, reports, `${path.name}.pdf`, { download: true }),
 * );
 */
export async function sendFile(ctx: Context, source: FileSource, name: string, options?: SendOptions): Promise<Reply> {
  checkSource(source);
  checkSendOptions(options);
  const file = await findFile(source, name);
  if (file === undefined) throw noSuchFile();
  return fileReply(ctx, file, name, options);
}

/**
 * The part of a spec that {@link sendFile} needs: the output, and 206, 304, 404, 412 and 416 for the document. An
 * `errors` or `openapi` of your own adds to these.
 *
 * @example
 * api.get("/logo", { ...sendsFile("image/png"), summary: "The logo" }, (_, ctx) => sendFile(ctx, images, "logo.png"));
 */
export function sendsFile(mediaType: string | readonly string[] = "*/*") {
  const output = binary(mediaType);
  const schema = { type: "string" } as const;
  const media = { schema: { type: "string", format: "binary" } } as const;
  const openapi = {
    parameters: [
      { name: "Range", in: "header", description: "One range of bytes, such as `bytes=0-1023`.", schema },
      { name: "If-Range", in: "header", description: "Ignores Range unless the file is still this version.", schema },
    ],
    responses: {
      206: {
        description: "Partial Content",
        headers: { "Content-Range": { required: true, schema } },
        content: Object.fromEntries(output.mediaTypes.map((type) => [type, media])),
      },
      416: { headers: { "Content-Range": { schema } } },
    },
  } as const;
  const errors = [404, 416] as const;
  // These ride on the output, because a spec's own `errors` and `openapi` would replace any that are spread into it.
  const implying: ImplyingOutput = { "~implies": { errors, openapi } };
  return { output: { ...output, ...implying } as typeof output, conditional: true, errors } as const;
}

export function fileReply(ctx: Context, file: StoredFile, name: string, options: SendOptions = {}): Reply {
  const { type = mediaTypeOf(name) ?? "application/octet-stream", cacheControl = "no-cache", download } = options;
  const personal = ctx.principal !== undefined && !/\b(?:public|private|no-store)\b/i.test(cacheControl);
  const caching = personal ? `private, ${cacheControl}` : cacheControl;

  // The conditions of any other method are about the resource that it changes, not about this file.
  const reads = ctx.method === "GET" || ctx.method === "HEAD";
  try {
    if (reads) ctx.checkPreconditions(file);
  } catch (outcome) {
    if (!(outcome instanceof Reply)) throw outcome;
    // Set on this reply only. With `ctx.setHeader`, a 412 or a 416 would be cached like the file.
    outcome.headers.set("cache-control", caching);
    return outcome;
  }

  const range = requestedRange(ctx, file);
  if (range === "unsatisfiable") {
    const headers = { "content-range": `bytes */${file.size}` };
    throw problem(416, `The range is outside the file, which has ${file.size} bytes.`, { headers });
  }
  const { start, end } = range ?? { start: 0, end: file.size };
  return new Reply(range ? 206 : 200, file.read(start, end), {
    "content-type": type,
    "content-length": String(end - start),
    "cache-control": caching,
    "x-content-type-options": "nosniff",
    ...(reads && { "accept-ranges": "bytes" }),
    ...(range && { "content-range": `bytes ${start}-${end - 1}/${file.size}` }),
    ...(download && { "content-disposition": contentDisposition(download === true ? name : download) }),
  });
}
