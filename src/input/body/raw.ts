import { rawContent } from "../../bodies/describe.js";
import type { RawBody } from "../../bodies/kinds.js";
import { consumedByHost } from "../../exchange/body/parsed-by-host.js";
import { decodeText, decodeTextStream } from "../../formats/text.js";
import { matchesMediaRange } from "../../http/content-type.js";
import { type BodyDecoder, charsetOf, forHandler } from "./decoder.js";

/** Hands over bytes or text. No bytes under a declared type are an empty file, not a missing body. */
export function rawDecoder(spec: RawBody): BodyDecoder {
  const { kind, mediaTypes, stream } = spec;
  return {
    mediaTypes,
    readAbsent: undefined,
    accepts: (mediaType) => mediaTypes.some((range) => matchesMediaRange(range, mediaType)),
    async read(exchange, contentType) {
      const { body, input } = exchange;
      if (body.rebuilt && (kind === "binary" || !body.parsedAsText)) throw consumedByHost();
      const charset = charsetOf(exchange, contentType);
      if (kind === "binary") input.body = stream ? forHandler(body.chunks()) : await body.exactBytes();
      else if (stream) input.body = forHandler(decodeTextStream(body.chunks(), charset));
      else input.body = decodeText(await body.bytes(), charset);
    },
    describe: () => rawContent(spec),
  };
}
