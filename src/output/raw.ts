import { rawContent } from "../bodies/describe.js";
import type { RawBody } from "../bodies/kinds.js";
import { contentDisposition } from "../http/content-disposition.js";
import { matchesMediaRange } from "../http/content-type.js";
import { checkSendable, copyReply, isChunk, isStream, Reply } from "../http/reply.js";
import { AS_THEY_ARE } from "./byte-framing.js";
import { ResponseStream } from "./response-stream.js";
import type { BodyWriter } from "./writers.js";

/** Sends bytes or text as they are. A `File` becomes a download, and a whole `Reply` keeps its own status and headers. */
export function rawWriter(spec: RawBody): BodyWriter {
  const { kind, mediaTypes } = spec;
  const exact = mediaTypes.find((type) => !type.includes("*"));
  const declared = exact ?? (kind === "text" ? "text/plain" : "application/octet-stream");
  const contentType = kind === "text" ? `${declared}; charset=utf-8` : declared;

  const fromBlob = (blob: Blob, status: number): Reply => {
    // The type of an uploaded file comes from the client, so it is used only if the declaration allows it.
    const allowed = blob.type !== "" && mediaTypes.some((range) => matchesMediaRange(range, blob.type));
    const headers = { "content-type": allowed ? blob.type : contentType, "content-length": String(blob.size) };
    const reply = new Reply(status, blob.stream(), headers);
    if (blob instanceof File) reply.headers.set("content-disposition", contentDisposition(blob.name));
    return reply;
  };

  return {
    mediaTypes,
    async write(body, status, exchange) {
      let reply: Reply;
      if (body instanceof Reply) reply = copyReply(body);
      else if (body instanceof Blob) reply = fromBlob(body, status);
      else if (isChunk(body) || isStream(body)) {
        reply = new Reply(status, body as Reply["body"], { "content-type": contentType });
      } else throw new TypeError(`For ${kind}(), return bytes, text, a Blob or an async iterable of them.`);

      checkSendable(reply, "The handler");
      // Waiting for the first chunk lets a file that cannot be opened become a problem.
      if (isStream(reply.body)) reply.body = await new ResponseStream(reply.body, AS_THEY_ARE, exchange).open(Infinity);
      return reply;
    },
    // If only ranges such as `image/*` are declared, a body with no type is sent as application/octet-stream.
    describe: () =>
      rawContent(
        mediaTypes.some((range) => matchesMediaRange(range, declared))
          ? spec
          : { ...spec, mediaTypes: [...mediaTypes, declared] },
      ),
  };
}
